<script lang="ts">
  import { nameOf, presentIds } from '#shared/room/situation.ts';
  import Fold from '../components/Fold.svelte';
  import type { Session } from './session.svelte.ts';

  const { session }: { session: Session } = $props();
  const { view } = $derived(session);
  const heirs = $derived(
    presentIds(view).filter((id) => id !== view.self && view.members.get(id)?.card.attended),
  );
</script>

{#if heirs.length > 0}
  <Fold title="Hand over the host’s role">
    <p class="soft small">Only the new host can then change the plan, start a run, or hand the role back.</p>
    <div class="row">
      {#each heirs as id (id)}
        <button class="small" onclick={() => session.peer.host.handOver(id)}>
          Make {nameOf(view, id)} the host
        </button>
      {/each}
    </div>
  </Fold>
{/if}
