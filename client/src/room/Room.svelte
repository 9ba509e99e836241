<script lang="ts">
  import { onDestroy } from 'svelte';
  import { messageOf } from '#shared/errors.ts';
  import { secretIn } from '#shared/room/invitation.ts';
  import { foundingOf } from '../lib/founding.ts';
  import { later } from './later.svelte.ts';
  import RoomPage from './RoomPage.svelte';
  import { savedFor } from './saved.ts';
  import { Session } from './session.svelte.ts';

  async function enter(): Promise<Session> {
    const secret = secretIn(location.hash);
    return new Session(secret, await savedFor(secret), () => later.load(), foundingOf(secret));
  }

  const entering = enter();
  // A wrong link has no session to close, and is shown below.
  onDestroy(() =>
    entering.then(
      (session) => session.close(),
      () => {},
    ),
  );
</script>

{#await entering then session}
  <RoomPage {session} />
{:catch error}
  <div class="page">
    <h1>This link leads to no room</h1>
    <p class="note error" role="status">{messageOf(error)}</p>
    <p><a class="button" href="#/">Go to the home page</a></p>
  </div>
{/await}
