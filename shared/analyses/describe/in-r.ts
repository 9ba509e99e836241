import { rString, rVector } from '#shared/record/r-text.ts';
import type { TableOneSpec } from './spec.ts';

export function tableOneInR({ by, columns, categorical, weights }: TableOneSpec): string {
  const column = (name: string): string => `d[[${rString(name)}]]`;
  const numbers = weights
    ? 'c(mean = weighted.mean(x, w), sd = sqrt(cov.wt(cbind(x), w, method = "ML")$cov[1] * length(x) / (length(x) - 1)))'
    : 'c(mean = mean(x), sd = sd(x), quantile(x, 1:3 / 4))';
  return [
    `w <- ${weights ? column(weights) : 'rep(1, nrow(d))'}`,
    `used <- which(w > 0${by ? ` & !is.na(${column(by)})` : ''})`,
    `groups <- c(list(all = used)${by ? `, split(used, ${column(by)}[used])` : ''})`,
    `numbers <- function(x, w) ${numbers}`,
    `for (name in ${rVector(columns)}) {`,
    '  x <- d[[name]]',
    `  isCounted <- ${categorical.length > 0 ? `name %in% ${rVector(categorical)} || ` : ''}all(x[used] %in% c(-1:9, NA))`,
    '  cat(name, "\\n")',
    '  print(sapply(groups, function(rows) {',
    '    if (isCounted) return(tapply(w[rows], addNA(factor(x), ifany = TRUE)[rows], sum, default = 0))',
    '    rows <- rows[!is.na(x[rows])]',
    '    numbers(x[rows], w[rows])',
    '  }))',
    '}',
  ].join('\n');
}
