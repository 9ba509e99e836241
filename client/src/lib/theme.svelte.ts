import { MediaQuery } from 'svelte/reactivity';

const systemIsDark = new MediaQuery('prefers-color-scheme: dark');
let inverted = $state(false);

/** The system's theme, unless the visitor has switched it: a projector may want the other one. */
export const theme = {
  get name(): 'light' | 'dark' {
    return systemIsDark.current === inverted ? 'light' : 'dark';
  },
  toggle(): void {
    inverted = !inverted;
  },
};

/** The value of a design token such as `--ink`, for a canvas. An effect that calls this follows the theme. */
export function token(name: string): string {
  void theme.name;
  return getComputedStyle(document.documentElement).getPropertyValue(name).trim();
}
