/** A system without a locale may give a language such as "C" or "en-US@posix", on which uPlot throws as it loads. */
export function mendLanguage(): void {
  try {
    Intl.getCanonicalLocales(navigator.language);
  } catch {
    Object.defineProperty(navigator, 'language', { value: 'en' });
  }
}
