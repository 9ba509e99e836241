// eslint-disable-next-line @typescript-eslint/triple-slash-reference -- saxen ships no types
/// <reference path="./saxen.d.ts" />
import { Parser } from 'saxen';

export type Attributes = Partial<Record<string, string>>;

interface Visitor {
  open?(tag: string, attributes: Attributes): void;
  /** `text` is what stands directly before the closing tag. */
  close?(tag: string, text: string): void;
}

const local = (name: string): string => name.slice(name.indexOf(':') + 1);

/** Visits the elements in order, with no namespace prefix on any name. */
export function walk(xml: string, { open, close }: Visitor): void {
  if (xml === '') return;
  let text = '';
  const parser = new Parser();
  parser.on('openTag', (name, rawAttributes, decode) => {
    text = '';
    const [raw, attributes]: Attributes[] = [rawAttributes(), {}];
    for (const key in raw) attributes[local(key)] = decode(raw[key]!);
    open?.(local(name), attributes);
  });
  parser.on('text', (piece, decode) => (text += decode(piece)));
  parser.on('cdata', (piece) => (text += piece));
  parser.on('closeTag', (name) => close?.(local(name), text));
  parser.parse(xml);
}

export function elementsOf(xml: string, wanted: string): Attributes[] {
  const found: Attributes[] = [];
  walk(xml, { open: (tag, attributes) => tag === wanted && found.push(attributes) });
  return found;
}

export const isOn = (attribute?: string): boolean => attribute === '1' || attribute === 'true';

/** A workbook writes a character that XML forbids as `_x000D_`. */
export const unescaped = (text: string): string =>
  text.replace(/_x([\da-fA-F]{4})_/g, (_, code: string) => String.fromCharCode(parseInt(code, 16)));

/** Joins a string's runs of differently styled text, less the phonetic guides of Japanese. */
export class Runs {
  #text = '';
  #last = '';

  close(tag: string, text: string): void {
    if (tag === 't') [this.#text, this.#last] = [this.#text + this.#last, text];
    else if (tag === 'rPh') this.#last = '';
  }

  take(): string {
    const whole = this.#text + this.#last;
    this.#text = this.#last = '';
    return unescaped(whole);
  }
}
