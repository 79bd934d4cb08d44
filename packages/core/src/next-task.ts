/**
 * Resolves in the next turn of the event loop. A timer would idle for a millisecond or more, and in a hidden
 * browser tab for a second.
 */
export function nextTask(): Promise<void> {
  return new Promise((resolve) => {
    if (typeof MessageChannel !== "function") return void setTimeout(resolve);
    // Node delivers a port's messages back to back, so only a new channel lets its timers in.
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => {
      port1.close();
      resolve();
    };
    port2.postMessage(undefined);
  });
}
