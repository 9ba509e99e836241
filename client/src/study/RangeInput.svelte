<script lang="ts">
  type Range = [number, number];

  const { name, range, onchange }: { name: string; range?: Range; onchange: (range?: Range) => void } =
    $props();

  // Half a range is not part of the study, but must stay in its field until the other half is typed.
  let ends: (number | null)[] = [null, null];
  let shown = $derived(range ?? ends);

  function type(end: number, value: number | null) {
    const [low, high] = (shown = ends = (shown as (number | null)[]).with(end, value));
    onchange(low === null || high === null ? undefined : [low, high]);
  }
</script>

<span>{name}</span>
{#each ['least', 'most'] as word, end (word)}
  <input
    type="number"
    step="any"
    aria-label="{name}, {word}"
    placeholder={word}
    bind:value={() => shown[end], (value) => type(end, value)}
  />
{/each}
