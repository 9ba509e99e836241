<script lang="ts" generics="Value">
  import Field from './Field.svelte';

  interface Props {
    label: string;
    hint?: string;
    disabled?: boolean;
    /** Each value, with its words. */
    options: readonly (readonly [Value, string])[];
    value: Value;
    onchange: (value: Value) => void;
  }
  const { label, hint, disabled, options, value, onchange }: Props = $props();

  /** A list of a wide table's columns would freeze the page. */
  const MOST_SHOWN = 1_000;
  let search = $state('');
  const shown = $derived.by(() => {
    if (options.length <= MOST_SHOWN) return options;
    const found = options.filter(
      ([each, words]) => each !== value && words.toLowerCase().includes(search.toLowerCase()),
    );
    return [...options.filter(([each]) => each === value), ...found.slice(0, MOST_SHOWN / 10)];
  });
</script>

<Field {label} {hint}>
  {#snippet children(id)}
    <select {id} {disabled} bind:value={() => value, onchange}>
      {#each shown as [value, words] (value)}<option {value}>{words}</option>{/each}
    </select>
    {#if options.length > MOST_SHOWN}
      <input
        type="search"
        aria-label="Find a choice for {label}"
        placeholder="Find another"
        bind:value={search}
      />
    {/if}
  {/snippet}
</Field>
