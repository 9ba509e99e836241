/** Scrolls to a part of the page and takes the keyboard there. A link cannot, since the address holds the route. */
export function goTo(id: string): void {
  const part = document.getElementById(id);
  part?.scrollIntoView();
  part?.focus({ preventScroll: true });
}
