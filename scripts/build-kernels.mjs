// Compiles the AssemblyScript kernels into TypeScript modules, so that every bundler and Node load them alike.
import { renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import asc from 'assemblyscript/asc';
import { KERNELS, root } from './setup.mjs';

// Warning 112 is about passing vectors to JavaScript, which only the entry file's exports could do.
const flags =
  '-O3 --enable simd --runtime stub --importMemory --noExportMemory --noAssert --use abort= --disableWarning 112';

async function compile(folder, entry) {
  let binary;
  const { error } = await asc.main(
    [`assembly/${entry}.ts`, '--baseDir', folder, '--outFile', 'kernel.wasm', ...flags.split(' ')],
    { stderr: process.stderr, writeFile: (_name, contents) => void (binary = contents) },
  );
  if (error) throw error;
  return Buffer.from(binary).toString('base64');
}

for (const { folder, entries, output } of KERNELS) {
  const modules = [];
  for (const entry of entries) modules.push(await compile(join(root, folder), entry));
  // Renamed into place, so that a process that starts meanwhile never reads half a file.
  const draft = join(root, folder, `${process.pid}.generated.ts`);
  writeFileSync(
    draft,
    `// Built from assembly/ by scripts/build-kernels.mjs.\nexport const MODULES = ${JSON.stringify(modules)};\n`,
  );
  renameSync(draft, join(root, folder, output));
}
