const literal = (fact: string | number): string => {
  const text = String(fact).replace(/[.*+?^${}()|[\]\\]/g, '\\$&');
  // "line 5" is not "line 51".
  return text.replace(/^(?=\d)/, '(?<!\\d)').replace(/(?<=\d)$/, '(?!\\d)');
};

/** Matches a message that names all of these, in any order: the sites, cells and figures, and a word for the cause. */
export const naming = (...facts: (string | number)[]): RegExp =>
  new RegExp(`^${facts.map((fact) => `(?=[^]*${literal(fact)})`).join('')}`);
