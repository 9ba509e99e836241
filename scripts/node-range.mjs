// Old versions of Node must be able to parse this file, in order to be told that they are old.
const numbersOf = (version) => version.match(/\d+/g).map(Number);

/** @param alternative `^major.minor` or `>=major.minor`, with the minor optional */
function admits(alternative, version) {
  const [[major, minor], [leastMajor, leastMinor = 0]] = [version, alternative].map(numbersOf);
  return major === leastMajor ? minor >= leastMinor : major > leastMajor && alternative.startsWith('>=');
}

function inWords(alternative) {
  const [major, minor] = numbersOf(alternative);
  return alternative.startsWith('>=') ? `${major} or later` : `${major} (from ${major}.${minor})`;
}

/** What to tell the user, if this version is outside the range of `engines`. */
export function nodeFault(range, version = process.versions.node) {
  const alternatives = range.split(' || ');
  if (alternatives.some((alternative) => admits(alternative, version))) return undefined;
  return `p2d2 needs Node ${alternatives.map(inWords).join(', or ')}. This is Node ${version}. Get a current one from https://nodejs.org.`;
}
