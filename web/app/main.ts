import "./platform/support-notice.ts";
import "../ui/element.ts";
import { connectPlatform } from "./platform/index.ts";

const analyzer = document.querySelector("afscope-analyzer");
if (analyzer) connectPlatform(analyzer);
