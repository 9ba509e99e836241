import { basename, resolve } from 'node:path';
import { Option, type Command } from 'commander';
import { InputError } from '#shared/errors.ts';
import { listed } from '#shared/wording.ts';
import { READING_GROUP, type ReadFlags } from './read.ts';

type Values = Record<string, unknown>;

/** Lists add up, and any other option for one file overrides the general one. */
function overlaid(general: Values, own: Values): Values {
  const merged = Object.entries(own).map(([key, value]) => {
    const earlier = general[key];
    return [key, Array.isArray(earlier) ? earlier.concat(value) : value];
  });
  return { ...general, ...Object.fromEntries(merged) };
}

/** A file goes by its path, or else by the last part of it. */
function pathsNamed(file: string, paths: readonly string[]): string[] {
  const exact = paths.filter((path) => resolve(path) === resolve(file));
  const named = exact.length > 0 ? exact : paths.filter((path) => basename(path) === file);
  if (new Set(named.map((path) => resolve(path))).size === 1) return named;
  throw new InputError(`--for ${file} must name one of the files, which are ${listed(paths)}.`);
}

/** Adds `--for FILE`. Once the command line is parsed, the result gives each file's reading options. */
export function addFileScopes(command: Command): (paths: readonly string[]) => ReadFlags[] {
  const keys = command.options
    .filter(({ helpGroupHeading }) => helpGroupHeading === READING_GROUP)
    .map((option) => option.attributeName());
  const scopes: { file?: string; values: Values }[] = [{ values: {} }];
  const closeScope = (): void => {
    for (const key of keys) {
      const value: unknown = command.getOptionValue(key);
      if (value !== undefined) scopes[scopes.length - 1].values[key] = value;
      command.setOptionValue(key, undefined);
    }
  };
  const help = 'the reading options that follow are for this file only; repeatable';
  command.addOption(
    new Option('--for <file>', help).helpGroup(READING_GROUP).argParser((file) => {
      closeScope();
      return scopes.push({ file, values: {} });
    }),
  );

  return (paths) => {
    closeScope();
    const idle = scopes.find(({ file, values }) => file !== undefined && Object.keys(values).length === 0);
    if (idle) throw new InputError(`No reading option follows --for ${idle.file}. Put its options after it.`);
    return paths.map((path) =>
      scopes
        .filter(({ file }) => file === undefined || pathsNamed(file, paths).includes(path))
        .reduce((all, { values }) => overlaid(all, values), {}),
    );
  };
}
