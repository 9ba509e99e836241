<script lang="ts">
  import Field from './Field.svelte';
  import { numberFault } from './number-rule.ts';

  interface Props {
    label: string;
    hint?: string;
    /** What an empty field means. Without it, a number is required. */
    placeholder?: string;
    min?: number;
    max?: number;
    isWhole?: boolean;
    /** For a form that must not go on with its last sound value. Text that is no number comes as NaN. */
    passesFaults?: boolean;
    disabled?: boolean;
    value: number | null | undefined;
    onchange: (value: number | undefined) => void;
  }
  const { label, hint, placeholder, min, max, isWhole, passesFaults, disabled, value, onchange }: Props =
    $props();
  const faultId = $props.id();

  let input = $state<HTMLInputElement>();
  const held = $derived(value ?? undefined);
  /** Only a new value replaces it: a refused 1 may be the start of 10. */
  let typed = $derived(held);
  const fault = $derived(numberFault(typed, { min, max, isWhole, isRequired: placeholder === undefined }));

  const numberIn = (input: HTMLInputElement): number | undefined =>
    input.value === '' && !input.validity.badInput ? undefined : input.valueAsNumber;

  $effect(() => {
    if (input && !Object.is(numberIn(input), held) && !Number.isNaN(held)) input.value = String(held ?? '');
  });

  function oninput({ currentTarget }: { currentTarget: HTMLInputElement }) {
    typed = numberIn(currentTarget);
    if (!fault || passesFaults) onchange(typed);
  }
</script>

<Field {label} hint={fault ? undefined : hint}>
  {#snippet children(id)}
    <input
      bind:this={input}
      {id}
      type="number"
      step={isWhole ? 1 : 'any'}
      {placeholder}
      {min}
      {max}
      {disabled}
      aria-invalid={Boolean(fault)}
      aria-describedby={fault && faultId}
      {oninput}
    />
    {#if fault}
      <span id={faultId} class="small" aria-live="polite">
        {fault}
        {#if !passesFaults}Still in use: {held ?? placeholder}.{/if}
      </span>
    {/if}
  {/snippet}
</Field>

<style>
  span {
    color: var(--bad);
  }
</style>
