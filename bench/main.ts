import { cpus, loadavg } from 'node:os';
import { Argument, program } from 'commander';
import { Skipped, type Context, type Section } from './section.ts';

/** Loaded on demand, so that one section does not pay for another's imports. */
const SECTIONS: Record<string, () => Promise<{ section: Section }>> = {
  kernels: () => import('./kernels.ts'),
  solve: () => import('./solve.ts'),
  exchanges: () => import('./exchanges.ts'),
  growth: () => import('./growth.ts'),
  sparse: () => import('./sparse.ts'),
  privacy: () => import('./privacy.ts'),
  lone: () => import('./lone-rows.ts'),
  folds: () => import('./folds.ts'),
  formats: () => import('./formats.ts'),
  server: () => import('./server.ts'),
  tabs: () => import('./tabs/runs.ts'),
  plan: () => import('./tabs/plan.ts'),
  demo: () => import('./tabs/demo.ts'),
  class: () => import('./tabs/class.ts'),
  rate: () => import('./tabs/rate.ts'),
  loss: () => import('./tabs/loss.ts'),
  reuse: () => import('./tabs/reuse.ts'),
  crowd: () => import('./tabs/crowd.ts'),
  scale: () => import('./tabs/scale.ts'),
};

const print = (markdown: string): void => console.log(`${markdown}\n`);

async function run(names: string[], options: Omit<Context, 'print'>): Promise<void> {
  const cores = cpus();
  print(
    `${cores[0].model}, ${cores.length} cores, load ${loadavg()[0].toFixed(1)}, Node ${process.version}.`,
  );
  for (const name of names.length > 0 ? names : Object.keys(SECTIONS)) {
    try {
      const { section } = await SECTIONS[name]();
      print(`## ${section.title}`);
      await section.run({ ...options, print });
    } catch (error) {
      if (error instanceof Skipped) print(`Skipped: ${error.message}`);
      else {
        console.error(`The section "${name}" failed.`, error);
        process.exitCode = 1;
      }
    }
  }
}

await program
  .name('npm run bench --')
  .description('measures speed and accuracy, and prints Markdown tables')
  .addArgument(new Argument('[section...]', 'by default all').choices(Object.keys(SECTIONS)))
  .option('--data <folder>', 'real data, laid out as in docs/performance.md')
  .option(
    '--only <text>',
    'of tabs or sparse, the rows whose name holds this text; of class, the number of tabs',
  )
  .action(run)
  .parseAsync();
