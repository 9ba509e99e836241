import { messageOf } from '#shared/errors.ts';

type Parts = typeof import('./later-parts.ts');

/** The rest of the room's code. Nobody can agree to a study without it, so a run needs nothing more of the server. */
class Later {
  parts = $state.raw<Parts>();
  failure = $state<string>();

  async load(): Promise<Parts | undefined> {
    try {
      this.parts = await import('./later-parts.ts');
      this.failure = undefined;
    } catch (error) {
      this.failure = `Part of this page could not be loaded. Check the connection, and reload. The browser says: ${messageOf(error)}`;
    }
    return this.parts;
  }
}

export const later = new Later();
