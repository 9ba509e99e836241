<script lang="ts">
  import { awaitedIds, isCoordinator } from '#shared/room/situation.ts';
  import { namesOf } from '#shared/room/status.ts';
  import Check from '../components/Check.svelte';
  import Fold from '../components/Fold.svelte';
  import type { Session } from './session.svelte.ts';

  const { session }: { session: Session } = $props();
  const { view, peer } = $derived(session);
  const awaited = $derived(awaitedIds(view));
  /** The host's own list changes only with the view. */
  const seen = $derived(view && peer.host.seen);
  let omitted = $state.raw<string[]>([]);
  const chosen = $derived(seen.flatMap(({ id }) => (omitted.includes(id) ? [] : id)));
  const isEnough = $derived(chosen.length >= (isCoordinator(view, view.self) ? 2 : 1));
</script>

{#if awaited}
  <div class="note row spread small">
    <p>The run begins once {namesOf(view, awaited)} are all here and ready.</p>
    <button class="small" onclick={() => peer.host.startWhenReady(null)}>Call that off</button>
  </div>
{:else if view.agenda.plan && seen.length > 0}
  <Fold title="Start later, by itself" aside="for sites in other time zones">
    <p class="soft small">
      Each site can press Ready on its own day. The run begins once all that you list have the room open{session.isCoordinating
        ? ', even if you do not. You get the record when you return while one of them is there'
        : ', you among them'}.
    </p>
    {#each seen as { id, name } (id)}
      <Check
        label="Wait for {name}"
        checked={!omitted.includes(id)}
        onchange={(isOn) => (omitted = isOn ? omitted.filter((each) => each !== id) : [...omitted, id])}
      />
    {/each}
    <div class="row">
      <button
        class="small"
        disabled={!isEnough || !view.connected || session.isChanging}
        onclick={() => peer.host.startWhenReady(chosen)}
      >
        Start when everyone is ready
      </button>
    </div>
  </Fold>
{/if}
