/** Puts one thing on the clipboard, in a form for each media type. Call it straight from a click. */
export async function copy(forms: Record<string, string>): Promise<boolean> {
  // Plain http has no clipboard API, so the older way goes first, while the click still counts.
  let isWritten = false;
  const write = (event: ClipboardEvent): void => {
    for (const [type, text] of Object.entries(forms)) event.clipboardData?.setData(type, text);
    event.preventDefault();
    isWritten = event.clipboardData !== null;
  };
  document.addEventListener('copy', write);
  const isCopied = document.execCommand('copy') && isWritten;
  document.removeEventListener('copy', write);
  if (isCopied) return true;
  try {
    const blobs = Object.entries(forms).map(([type, text]) => [type, new Blob([text], { type })]);
    await navigator.clipboard.write([new ClipboardItem(Object.fromEntries(blobs))]);
    return true;
  } catch {
    return false;
  }
}
