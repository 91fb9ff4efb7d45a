/** Keeps the site's own files for offline use. It has no other cache, so no recording can get into one. */
import { precacheAndRoute } from "workbox-precaching";

declare const self: {
  __WB_MANIFEST: Parameters<typeof precacheAndRoute>[0];
  registration: ServiceWorkerRegistration;
  clients: {
    claim(): Promise<void>;
    matchAll(options: { includeUncontrolled: boolean }): Promise<{ url: string }[]>;
  };
  skipWaiting(): Promise<void>;
  addEventListener(
    type: string,
    listener: (event: MessageEvent & { waitUntil(work: Promise<unknown>): void }) => void,
  ): void;
};

precacheAndRoute(self.__WB_MANIFEST, { ignoreURLParametersMatching: [/./] });

self.addEventListener("activate", (event) => event.waitUntil(self.clients.claim()));

/** Taking over deletes the old version's files, which another open window may still need. */
async function takeOverIfAlone(reply: MessagePort | undefined): Promise<void> {
  const windows = await self.clients.matchAll({ includeUncontrolled: true });
  const { scope } = self.registration;
  const isAlone = windows.filter(({ url }) => new URL(".", url).href === scope).length <= 1;
  reply?.postMessage(isAlone);
  if (isAlone) await self.skipWaiting();
}

self.addEventListener("message", (event) => {
  if (event.data === "take-over") event.waitUntil(takeOverIfAlone(event.ports[0]));
});
