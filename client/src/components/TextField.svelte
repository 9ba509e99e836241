<script lang="ts">
  import Field from './Field.svelte';

  interface Props {
    label: string;
    hint?: string;
    placeholder?: string;
    maxlength?: number;
    disabled?: boolean;
    /** Stands under the field, in place of the hint. */
    fault?: string;
    isCode?: boolean;
    /** For several lines. */
    rows?: number;
    value: string;
    onchange: (value: string) => void;
  }
  const { label, hint, fault, isCode, rows, value, onchange, ...limits }: Props = $props();
  const faultId = $props.id();
  const attributes = $derived({
    ...limits,
    ...(isCode && ({ class: 'code', spellcheck: false, autocapitalize: 'off' } as const)),
    autocomplete: 'off' as const,
    'aria-invalid': Boolean(fault),
    'aria-describedby': fault && faultId,
  });
</script>

<Field {label} hint={fault ? undefined : hint}>
  {#snippet children(id)}
    {#if rows}
      <textarea {id} {rows} {...attributes} bind:value={() => value, onchange}></textarea>
    {:else}
      <input {id} {...attributes} bind:value={() => value, onchange} />
    {/if}
    {#if fault}<span id={faultId} class="small">{fault}</span>{/if}
  {/snippet}
</Field>

<style>
  span {
    color: var(--bad);
    overflow-wrap: anywhere;
  }
</style>
