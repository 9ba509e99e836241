import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { build } from 'esbuild';
import { readPath } from '#cli/read.ts';
import { writeSas } from '#shared/data/formats/statistical/testing/write-sas.ts';
import { table, verdict } from './markdown.ts';
import { Skipped, type Section } from './section.ts';
import { median } from './timing.ts';

const ROWS = 1_000_000;
const REPEATS = 3;

const R = `library(haven); set.seed(1); n <- ${ROWS}
d <- data.frame(age = sample(18:90, n, TRUE), visits = rpois(n, 3), bmi = round(rnorm(n, 27, 4), 1),
  sbp = round(rnorm(n, 130, 15), 1), dose = round(rexp(n), 4), score = round(rnorm(n), 6),
  sex = factor(sample(c("Female", "Male"), n, TRUE)), region = sample(c("North", "South", "East", "West"), n, TRUE))
d$bmi[sample(n, n / 20)] <- NA
write.csv(d, "t.csv", row.names = FALSE, quote = FALSE, na = "")
write_sav(d, "t.sav"); write_sav(d, "t.zsav", compress = "zsav"); write_dta(d, "t.dta")
d$sex <- as.character(d$sex); write_xpt(d, "t.xpt")`;

const PYTHON = `import pyarrow.csv, pyarrow.parquet
table = pyarrow.csv.read_csv("t.csv")
for method in ["snappy", "gzip", "zstd"]: pyarrow.parquet.write_table(table, f"t.{method}.parquet", compression=method)`;

const FILES = ['csv', 'sav', 'zsav', 'dta', 'xpt']
  .concat(['plain', 'runs', 'ross'].map((packing) => `${packing}.sas7bdat`))
  .concat(['snappy', 'gzip', 'zstd'].map((method) => `${method}.parquet`));

async function writeFiles(cwd: string): Promise<void> {
  if (spawnSync('Rscript', ['-e', R], { cwd }).status !== 0) throw new Skipped('it needs R with haven.');
  spawnSync('python3', ['-c', PYTHON], { cwd });
  const columns = (await readPath(join(cwd, 't.csv'))).table.columns.map((column) => ({
    name: column.name,
    width: 8,
    cells:
      column.type === 'numeric' ? column.values : Array.from(column.codes, (code) => column.levels[code]),
  }));
  for (const packing of [undefined, 'runs', 'ross'] as const) {
    const file = writeSas(columns, { word: 8, isLittle: true, packing, pageSize: 65_536 });
    writeFileSync(join(cwd, `t.${packing ?? 'plain'}.sas7bdat`), file);
  }
}

type Cost = Record<'rows' | 'seconds' | 'megabytes', number>;

export const section: Section = {
  title: 'Reading a million rows',
  async run({ print }) {
    const folder = mkdtempSync(join(tmpdir(), 'p2d2-formats-'));
    try {
      await writeFiles(folder);
      // Bundled, so that compiling TypeScript is no part of the cost.
      const outfile = join(folder, 'read.mjs');
      const banner = {
        js: "import * as nodeModule from 'node:module'; const require = nodeModule.createRequire(import.meta.url);",
      };
      const entryPoints = [join(import.meta.dirname, 'formats-read.ts')];
      await build({ entryPoints, outfile, banner, bundle: true, format: 'esm', platform: 'node' });
      const pathOf = (file: string): string => join(folder, `t.${file}`);
      const files = FILES.filter((file) => existsSync(pathOf(file)));
      const costOf = (file: string): Cost =>
        JSON.parse(execFileSync(process.execPath, [outfile, pathOf(file)], { encoding: 'utf8' }));
      const rounds = Array.from({ length: REPEATS }, () => files.map(costOf));
      if (rounds.flat().some(({ rows }) => rows !== ROWS)) throw new Error('A reader lost rows.');
      const [seconds, megabytes] = (['seconds', 'megabytes'] as const).map((key) =>
        files.map((_, index) => median(rounds.map((round) => round[index][key]))),
      );
      const rows = files.map((file, index) => [
        file,
        statSync(pathOf(file)).size / 1e6,
        ...[seconds, megabytes].flatMap((costs) => [costs[index], (costs[index] / costs[0]).toFixed(2)]),
      ]);
      print(table(['File', 'MB', 'CPU seconds', '÷ CSV', 'Peak MB', '÷ CSV'], rows));
      if (files.length < FILES.length) print('Parquet is skipped: it needs `python3` with pyarrow.');
      const isMet = [seconds, megabytes].every((costs) => Math.max(...costs) === costs[0]);
      print(verdict('no more time and memory than CSV', isMet));
    } finally {
      rmSync(folder, { recursive: true });
    }
  },
};
