# What R gives for some expressions on rows with missing cells. To renew it: Rscript expressions.R > expressions.json
d <- data.frame(
  x = c(0, 1, 50, 65, NA, 1826, -2.5, NA, 3, 100),
  y = c(1, 0, NA, 2, 0, 3, 3, NA, 3, 1),
  sex = c("m", "f", "f", NA, "m", "x", "m", "f", NA, "f")
)
expressions <- c(
  'x > 1 & y > 1', 'x > 1 | y > 1', '!x > 1', '!x > 1 & y == 3 | sex == "m"', 'x > 1 | y > 1 & x < 0', '!x', 'x & y',
  'x > 1 & NA', 'NA | y == 3', 'NA & FALSE', '!is.na(x) + 1', '-x^2 + 2^-1 * y', '(x > 1) + TRUE', 'x < Inf', 'x / Inf',
  'y %in% c(1, 3)', 'y %in% c(1, NA)', '!y %in% 1:2', '-y %in% 3', '2 * y %in% c(2, 3)', 'x %in% -2.5', 'NA %in% c(1, 2)',
  "sex == 'm'", 'sex != "f"', 'sex %in% c("m", "x")', 'sex %in% c("f", NA)', 'is.na(sex)', 'is.na(x + y)', 'sex',
  'ifelse(x > 1, y, -1)', 'ifelse(x > 0, log(x), NA)', 'ifelse(y, x, 7)', 'ifelse(no = 1, x > 1, yes = 2)',
  'ifelse(is.na(sex), "unknown", sex)', 'ifelse(x > 60, "old", ifelse(x > 2, "mid", NA))', 'ifelse(y > 1, x > 3, FALSE)',
  'ifelse(y > 1, "a\\"b", \'c\\\\d\')', 'x > 0 & log(x) < 2', 'sqrt(x) > 2 | x < 0',
  'pmin(x, 50)', 'pmax(x, y, 2)', 'pmin(x, y, na.rm = TRUE)', 'pmax(x, NA, y, na.rm = TRUE)', 'pmin(x, Inf)',
  'cut(x, c(0, 50, 65, Inf))', 'cut(x, c(0, 50, 65), include.lowest = TRUE)', 'cut(x, c(65, 0, 50), right = FALSE)',
  'cut(x, c(0, 50, 65), right = FALSE, include.lowest = TRUE)', 'cut(x, c(-Inf, 1, 100), c("low", "high"))',
  'cut(x, breaks = 0:3, labels = FALSE)', 'cut(x, c(-2.625, 0.00001234, 0.125, 18.25, 1825, 1835, 123456))',
  'cut(x, c(0, 1825, 1826))', 'cut(x, c(0, 1826), dig.lab = 5)', 'cut(x, c(-2.5, 3.5, 105, 2500), dig.lab = 1)',
  'cut(x, c(0, 50, 100)) == "(0,50]"'
)

json <- function(values) {
  cells <- if (is.character(values) || is.factor(values)) encodeString(as.character(values), quote = '"')
           else sprintf("%.17g", as.numeric(values))
  paste0("[", paste(ifelse(is.na(values), "null", cells), collapse = ", "), "]")
}
cases <- sapply(expressions, function(text) {
  values <- rep(suppressWarnings(eval(parse(text = text), d)), length.out = nrow(d))
  levels <- if (is.factor(values)) paste0(", ", json(levels(values))) else ""
  paste0("[", encodeString(text, quote = '"'), ", ", json(values), levels, "]")
})
cat('{"rows": {', paste0('"', names(d), '": ', sapply(d, json), collapse = ",\n"), '},\n"cases": [', paste(cases, collapse = ",\n"), "]}\n")
