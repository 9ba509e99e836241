// Compiles the AssemblyScript kernels into a TypeScript module, so that every bundler and Node load them alike.
import { renameSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import asc from 'assemblyscript/asc';

const folder = fileURLToPath(new URL('../shared/optim/kernels/', import.meta.url));
// Warning 112 is about passing vectors to JavaScript, which only the entry file's exports could do.
const flags =
  '-O3 --enable simd --runtime stub --importMemory --noExportMemory --noAssert --use abort= --disableWarning 112';

async function compile(entry) {
  let binary;
  const { error } = await asc.main(
    [`assembly/${entry}.ts`, '--baseDir', folder, '--outFile', 'simd.wasm', ...flags.split(' ')],
    { stderr: process.stderr, writeFile: (_name, contents) => void (binary = contents) },
  );
  if (error) throw error;
  return Buffer.from(binary).toString('base64');
}
const modules = [await compile('index'), await compile('classes')];

// Renamed into place, so that a process that starts meanwhile never reads half a file.
const draft = `${folder}${process.pid}.generated.ts`;
writeFileSync(
  draft,
  `// Built from assembly/ by scripts/build-kernels.mjs.\nexport const SIMD_MODULES = ${JSON.stringify(modules)};\n`,
);
renameSync(draft, `${folder}simd.generated.ts`);
