<script lang="ts">
  import ClassImages from './ClassImages.svelte';
  import type { Message } from './watcher.ts';

  /** `digits` are the model's classes, in the order of the message. */
  const { message, digits }: { message?: Message; digits: number[] } = $props();
  const captions = $derived(digits.map(String));

  function imagesOf(vector: Float64Array): Float64Array[] {
    const width = vector.length / digits.length;
    return digits.map((_, k) => vector.subarray(k * width, (k + 1) * width));
  }
</script>

<section class="card" aria-label="A message of this tab">
  <h2>One message, with its mask and without</h2>
  {#if message}
    {@const { round, to, isMasked, sent, plain } = message}
    <p class="soft small">
      The real message of round {round} to {to}, with a square of weights for each digit.
    </p>
    <figure class="stack tight">
      <figcaption><strong>As it left</strong></figcaption>
      <ClassImages images={imagesOf(sent)} {captions} label="The message as it left" />
    </figure>
    <figure class="stack tight">
      <figcaption><strong>Without the mask</strong></figcaption>
      <ClassImages images={imagesOf(plain)} {captions} label="The message without its mask" />
    </figure>
    <p class="soft small">
      {#if isMasked}
        The masks cancel only when {to} adds up the messages of all its neighbours, so it learns their sum.
      {:else}
        This one had no mask: the study has none, or {to} has no other neighbour to share one with.
      {/if}
    </p>
  {:else}
    <p class="soft small">Once rounds run, one of this tab’s messages is drawn here.</p>
  {/if}
</section>
