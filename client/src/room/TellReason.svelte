<script lang="ts">
  import type { Session } from './session.svelte.ts';

  const { session }: { session: Session } = $props();
  const { view, peer } = $derived(session);
  const { reason } = $derived(view);
  const { card } = $derived(view.members.get(view.self)!);
  const isTold = $derived(card.reason !== undefined);
  const known = $derived(card.fault || view.failure ? 'know only' : 'do not know');
  const id = $props.id();
</script>

{#if reason}
  <div class="stack tight small">
    <p>
      {isTold
        ? 'You have told the room:'
        : `The others ${known} that there is a fault. If you tell them why, they get exactly this:`}
    </p>
    <blockquote {id}>{reason}</blockquote>
    {#if !isTold}
      <div class="row">
        <button class="small" aria-describedby={id} onclick={() => peer.tell(reason)}>
          Tell the room why
        </button>
      </div>
    {/if}
  </div>
{/if}

<style>
  div {
    width: 100%;
  }
  blockquote {
    margin: 0;
    padding-left: 0.75rem;
    border-left: 2px solid var(--outline);
    overflow-wrap: anywhere;
  }
</style>
