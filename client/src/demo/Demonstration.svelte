<script lang="ts">
  import type { Snippet } from 'svelte';
  import type { Progress } from '#shared/room/runner.ts';
  import type { Session } from '../room/session.svelte.ts';
  import Drawing from './Drawing.svelte';
  import { glimpseIn } from './learner.svelte.ts';
  import MessageImages from './MessageImages.svelte';
  import OwnDigits from './OwnDigits.svelte';

  interface Props {
    session: Session;
    progress?: Progress;
    isRunning: boolean;
    /** The run, which stands in the middle. */
    children: Snippet;
  }
  const { session, progress, isRunning, children }: Props = $props();
  const { hand, failure } = $derived(session.learner);
  const glimpse = $derived(glimpseIn(progress));
</script>

{#if failure}<p class="note error" role="alert">{failure}</p>{/if}
{#if hand}<OwnDigits {hand} {glimpse} drawn={session.shard.loaded?.source.example?.added ?? 0} />{/if}
{@render children()}
{#if hand}
  <div class="columns">
    <Drawing shard={session.shard} alone={hand.alone} shared={glimpse?.reader} isFrozen={isRunning} />
    <MessageImages
      message={isRunning ? glimpse?.latest : glimpse?.first}
      digits={glimpse?.reader.classes.map(({ digit }) => digit) ?? []}
    />
  </div>
{/if}
