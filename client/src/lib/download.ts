/** The browser may not have begun to read the file when the click returns. */
const KEPT_MS = 60_000;

/** Saves a file made in the page. */
export function download(name: string, content: BlobPart | BlobPart[], type = 'text/plain'): void {
  const url = URL.createObjectURL(new Blob([content].flat(), { type }));
  Object.assign(document.createElement('a'), { href: url, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(url), KEPT_MS);
}
