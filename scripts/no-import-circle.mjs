// An ESLint rule. The usual plugins pass over imports of types, and over Svelte files.
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, relative, resolve } from 'node:path';
import ts from 'typescript';

/** The project's own files that one imports, each with the place of its specifier. */
function importsIn(file, text) {
  return ts.preProcessFile(text).importedFiles.flatMap(({ fileName, pos }) => {
    if (fileName.startsWith('#')) return { target: createRequire(file).resolve(fileName), pos };
    const target = resolve(dirname(file), fileName);
    return fileName.startsWith('.') && existsSync(target) ? { target, pos } : [];
  });
}

const known = new Map();
function targetsOf(file) {
  if (!known.has(file))
    known.set(
      file,
      importsIn(file, readFileSync(file, 'utf8')).map(({ target }) => target),
    );
  return known.get(file);
}

function pathBetween(from, to, seen) {
  if (from === to) return [to];
  if (seen.has(from)) return undefined;
  seen.add(from);
  for (const next of targetsOf(from)) {
    const rest = pathBetween(next, to, seen);
    if (rest) return [from, ...rest];
  }
  return undefined;
}

export const noImportCircle = {
  create: ({ filename, sourceCode, cwd, report }) => ({
    Program() {
      const seen = new Set();
      for (const { target, pos } of importsIn(filename, sourceCode.text)) {
        const circle = pathBetween(target, filename, seen)?.map((file) => relative(cwd, file));
        if (circle)
          report({ loc: sourceCode.getLocFromIndex(pos), message: `Import circle: ${circle.join(' → ')}` });
      }
    },
  }),
};
