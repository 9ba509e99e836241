<script lang="ts">
  import type { Notice } from '#shared/errors.ts';
  import type { Shard } from '../data/shard.svelte.ts';
  import Remedies from './Remedies.svelte';

  const { notices, shard }: { notices: readonly Notice[]; shard: Shard } = $props();
</script>

{#each notices as { message, remedies }, index (index)}
  <p class="note warning">
    <strong>Only you see this.</strong>
    {message}
    <Remedies {remedies} {shard} />
  </p>
{/each}
