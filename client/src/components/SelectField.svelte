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
</script>

<Field {label} {hint}>
  {#snippet children(id)}
    <select {id} {disabled} bind:value={() => value, onchange}>
      {#each options as [value, words] (value)}<option {value}>{words}</option>{/each}
    </select>
  {/snippet}
</Field>
