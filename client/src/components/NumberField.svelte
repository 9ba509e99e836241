<script lang="ts">
  import Field from './Field.svelte';

  interface Props {
    label: string;
    hint?: string;
    /** What an empty field means. */
    placeholder?: string;
    min?: number;
    max?: number;
    disabled?: boolean;
    value: number | null | undefined;
    onchange: (value: number | undefined) => void;
  }
  const { label, hint, value, onchange, ...attributes }: Props = $props();
</script>

<Field {label} {hint}>
  {#snippet children(id)}
    <input
      {id}
      type="number"
      step="any"
      {...attributes}
      bind:value={() => value ?? null, (typed) => onchange(typed ?? undefined)}
    />
  {/snippet}
</Field>
