// The search runs in a web worker, which a browser refuses to a page that was opened from a file.
// This runs it in a hidden frame instead. The file's name stops the theme from fetching a
// script for that from the internet.
if (location.protocol === "file:") {
  window.Worker = class {
    constructor(address) {
      this.frame = Object.assign(document.createElement("iframe"), { hidden: true });
      document.body.append(this.frame);
      this.inside = this.frame.contentWindow;
      this.inside.postMessage = (data) => this.onmessage?.({ data });
      const script = this.inside.document.createElement("script");
      script.src = new URL(address, location.href);
      this.loaded = new Promise((resolve) => script.addEventListener("load", resolve));
      this.inside.document.head.append(script);
    }

    postMessage(data) {
      const message = new MessageEvent("message", { data: structuredClone(data) });
      this.loaded.then(() => this.inside.dispatchEvent(message));
    }

    terminate() {
      this.frame.remove();
    }
  };
}
