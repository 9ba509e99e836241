/** Charts come in two widths, since their text does not scale. */
export const CHART_WIDTHS = { wide: 720, narrow: 328 };

export const REPORT_STYLE = `
:root { color-scheme: light dark; --rule: #8884; --soft: #565e6c; background: Canvas; }
@media screen and (prefers-color-scheme: dark) {
  :root { --soft: #a5adba; --chart-1: #6ea3ff; --chart-2: #f5925c; --chart-3: #4cc39a; --chart-4: #bb8cf0; --chart-5: #ee79ab; --chart-6: #cdb63c; }
}
body { font: 15px/1.5 system-ui, sans-serif; max-width: ${CHART_WIDTHS.wide}px; margin: 0 auto; padding: 32px 16px; }
h1 { font-size: 1.6rem; line-height: 1.2; margin: 0; }
h2 { font-size: 1.15rem; margin: 2.2rem 0 0.6rem; break-after: avoid; }
h3 { font-size: 1rem; margin: 1.6rem 0 0.5rem; break-after: avoid; overflow-wrap: anywhere; }
h4 { font-size: 0.95rem; margin: 1.2rem 0 0.4rem; break-after: avoid; }
nav ul { margin: 0; columns: 16rem; }
a { color: inherit; }
h1, h2, h4, p, dd, li { overflow-wrap: anywhere; }
.soft, dt, thead, footer { color: var(--soft); }
.soft { font-size: 0.88rem; margin: 0.5rem 0; }
.warning { border-left: 4px solid #d9622b; background: #d9622b18; padding: 0.5rem 0.8rem; }
dl { display: grid; grid-template-columns: max-content 1fr; gap: 0.3rem 1.2rem; }
dd { margin: 0; }
.whole { margin: 1rem 0; }
.table {
  overflow-x: auto;
  /* A shade on the side that has more to show. */
  background: linear-gradient(to left, Canvas 50%, transparent) right / 2rem 100% no-repeat local,
    linear-gradient(to left, #8888, transparent) right / 0.7rem 100% no-repeat scroll;
}
caption { text-align: left; font-weight: 600; padding-bottom: 0.2rem; }
table { border-collapse: collapse; width: 100%; font-size: 0.88rem; font-variant-numeric: tabular-nums; }
th, td { padding: 0.3rem 0 0.3rem 0.9rem; border-bottom: 1px solid var(--rule); text-align: right; white-space: nowrap; }
th:first-child { padding-left: 0; min-width: 8.5rem; text-align: left; white-space: normal; overflow-wrap: anywhere; }
th.indented { padding-left: 1em; }
thead th { white-space: normal; vertical-align: bottom; }
tbody th { font-weight: normal; }
pre { padding: 0.8rem; background: #8881; font-size: 0.8rem; white-space: pre-wrap; overflow-wrap: anywhere; }
figure { margin: 1.4rem 0; break-inside: avoid; }
svg { max-width: 100%; height: auto; }
footer { margin-top: 2.5rem; font-size: 0.85rem; }
.narrow { display: none; }
@page { margin: 16mm; @bottom-center { content: counter(page); font: 9pt system-ui, sans-serif; } }
@media print {
  body { font-size: 10.5pt; padding: 0; }
  .table { overflow: visible; background: none; }
  .whole, p.soft { break-inside: avoid; }
  th, td { white-space: normal; font-size: 9pt; padding-block: 0.15rem; }
  caption, .soft { font-size: 9pt; }
  p.soft, footer { break-before: avoid; }
  pre { font-size: 7.5pt; padding: 0; }
  figure { margin: 0.8rem 0; }
  h2 + p { break-after: avoid; }
  tr { break-inside: avoid; }
}
@media screen and (max-width: 620px) {
  .wide { display: none; }
  .narrow { display: block; }
  td span { display: block; font-size: 0.8em; }
  th:first-child { min-width: 5.5rem; }
  thead th:first-child { overflow-wrap: normal; }
}
`;
