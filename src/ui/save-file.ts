/** Hands a file to the browser's downloads. The link's `download` attribute makes Chrome sanitise the name. */
export function saveFile(name: string, content: Blob): void {
  const href = URL.createObjectURL(content);
  Object.assign(document.createElement('a'), { href, download: name }).click();
  // The download holds its own reference once it has started, but a "Save as" prompt can delay that.
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
