import "../ui/element.ts";
