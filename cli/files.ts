import { accessSync, constants, existsSync, openSync, statSync, writeFileSync } from 'node:fs';
import { readFile, stat } from 'node:fs/promises';
import { basename, dirname, resolve } from 'node:path';
import { readPlanFile, type PlanFile } from '#shared/analyses/plan-file.ts';
import { markedEncoding } from '#shared/data/formats/decode.ts';
import { InputError, messageOf } from '#shared/errors.ts';
import { parseModel } from '#shared/model/parse.ts';

const MAX_TEXT_BYTES = 200e6;
const FAULTS: Record<string, string> = {
  ENOENT: 'there is no such file or folder. Check the path.',
  EACCES: 'permission is denied.',
  EISDIR: 'it is a folder. Name a file.',
};

/** Turns the system's refusal into a message for the user. */
export function explainFileError(path: string, error: unknown, verb = 'read'): unknown {
  if (!(error instanceof Error && 'syscall' in error && 'code' in error)) return error;
  return new InputError(`Cannot ${verb} ${path}: ${FAULTS[String(error.code)] ?? messageOf(error)}`);
}

/** A saved model or study. */
export async function readText(path: string): Promise<string> {
  try {
    if ((await stat(path)).size > MAX_TEXT_BYTES)
      throw new InputError(`${path} is too large for a model or study.`);
    const bytes = await readFile(path);
    // Windows PowerShell writes `> model.json` as UTF-16.
    return new TextDecoder(markedEncoding(bytes.subarray(0, 100))).decode(bytes);
  } catch (error) {
    throw explainFileError(path, error);
  }
}

/** Checked at once, but left as it is until there is something to write. */
export class OutputFile {
  private descriptor?: number;

  constructor(
    private readonly path: string,
    inputs: readonly string[],
  ) {
    this.attempt(() => {
      if (!existsSync(path)) return accessSync(dirname(resolve(path)), constants.W_OK);
      if (statSync(path).isDirectory()) throw new InputError(`Cannot write ${path}: ${FAULTS.EISDIR}`);
      if (inputs.some((input) => isSameFile(input, path))) {
        throw new InputError(`${path} is also an input, and would be overwritten. Choose another name.`);
      }
      accessSync(path, constants.W_OK);
    });
  }

  write(text: string): void {
    this.attempt(() => writeFileSync((this.descriptor ??= openSync(this.path, 'w')), text));
  }

  private attempt(action: () => void): void {
    try {
      action();
    } catch (error) {
      throw explainFileError(this.path, error, 'write');
    }
  }
}

function isSameFile(a: string, b: string): boolean {
  const [first, second] = [a, b].map((path) => statSync(path, { throwIfNoEntry: false, bigint: true }));
  return Boolean(first?.isFile() && first.dev === second?.dev && first.ino === second.ino);
}

/** A plan, in which a "model" that ends in .json is the path of a model file, from the plan's own folder. */
export async function readPlan(path: string): Promise<PlanFile> {
  const file = readPlanFile(await readText(path), basename(path)) as PlanFile;
  const analyses: PlanFile['analyses'] = Array.isArray(file?.analyses) ? file.analyses : [];
  for (const analysis of analyses) {
    const { model } = Object(analysis);
    if (
      typeof model === 'string' &&
      /\.json$/i.test(model) &&
      !analyses.some((other) => other?.name === model)
    )
      analysis.model = parseModel(await readText(resolve(dirname(path), model)), model);
  }
  return file;
}
