<script lang="ts">
  import { DECIMAL_MARKS, DELIMITERS, ENCODINGS, FORMATS, PERCENT_SCALES } from '#shared/data/options.ts';
  import type { Ambiguity, Detected, ReadOptions } from '#shared/data/options.ts';
  import Field from './Field.svelte';
  import Fold from './Fold.svelte';
  import { READING_LABELS, wordFor } from './reading-words.ts';

  interface Props {
    /** What the user has overridden. */
    options: ReadOptions;
    /** Absent where the file could not be read. */
    detected?: Detected;
    ambiguities?: Ambiguity[];
    /** Asks for the file to be read again. */
    onchange: (options: ReadOptions) => void;
  }
  const { options, detected, ambiguities = [], onchange }: Props = $props();

  type Key = 'format' | 'encoding' | 'delimiter' | 'header' | 'decimal' | 'percent';
  const CHOICES: { key: Key; values: readonly (string | boolean)[]; only?: string[] }[] = [
    { key: 'format', values: FORMATS },
    { key: 'encoding', values: ENCODINGS, only: ['delimited', 'libsvm'] },
    { key: 'delimiter', values: DELIMITERS, only: ['delimited'] },
    { key: 'header', values: [true, false], only: ['delimited', 'xlsx'] },
    { key: 'decimal', values: DECIMAL_MARKS, only: ['delimited', 'xlsx'] },
    { key: 'percent', values: PERCENT_SCALES, only: ['delimited', 'xlsx'] },
  ];

  const choices = $derived(
    CHOICES.filter(({ only }) => !detected || !only || only.includes(detected.format)),
  );
  const gist = $derived(
    [
      detected?.gzip && 'gzip',
      detected?.delimiter ? `${detected.delimiter}-separated` : detected && wordFor(detected.format),
      detected?.encoding?.toUpperCase(),
      detected?.decimal === 'comma' && 'decimal commas',
      detected?.header === false && 'no header',
    ]
      .filter(Boolean)
      .join(' · '),
  );

  const change = (changes: ReadOptions): void => onchange({ ...options, ...changes });
</script>

{#each ambiguities as { message, choices }, index (index)}
  <div class="note warning stack tight">
    <p>{message}</p>
    <div class="row">
      {#each choices as choice (choice.label)}
        <button class="small" onclick={() => change(choice.options)}>{choice.label}</button>
      {/each}
    </div>
  </div>
{/each}

{#if detected?.sheets && detected.sheets.length > 1}
  <Field label={READING_LABELS.sheet}>
    {#snippet children(id)}
      <select {id} value={detected.sheet} onchange={(event) => change({ sheet: event.currentTarget.value })}>
        {#each detected.sheets ?? [] as sheet (sheet)}<option>{sheet}</option>{/each}
      </select>
    {/snippet}
  </Field>
{/if}

<Fold title="How it is read" aside={gist}>
  <div class="fields">
    {#each choices as { key, values } (key)}
      <Field label={READING_LABELS[key]}>
        {#snippet children(id)}
          <select
            {id}
            bind:value={
              () => options[key] ?? '', (value) => change({ [key]: value === '' ? undefined : value })
            }
          >
            <option value="">
              {options[key] === undefined && detected?.[key] !== undefined
                ? `${wordFor(detected[key])} (detected)`
                : 'detect'}
            </option>
            {#each values as value (value)}<option {value}>{wordFor(value)}</option>{/each}
          </select>
        {/snippet}
      </Field>
    {/each}
    {#if !detected}
      <Field label="Sheet name or number">
        {#snippet children(id)}
          <input
            {id}
            value={options.sheet}
            onchange={(event) => change({ sheet: event.currentTarget.value || undefined })}
          />
        {/snippet}
      </Field>
    {/if}
    <Field label={READING_LABELS.skip}>
      {#snippet children(id)}
        <input
          {id}
          type="number"
          min="0"
          placeholder={detected?.skip === undefined ? 'detect' : `${detected.skip} (detected)`}
          value={options.skip}
          onchange={({ currentTarget: { value } }) =>
            change({ skip: value === '' ? undefined : Number(value) })}
        />
      {/snippet}
    </Field>
    <Field label={READING_LABELS.na}>
      {#snippet children(id)}
        <input
          {id}
          placeholder="-200; unknown"
          value={options.na?.join('; ')}
          onchange={({ currentTarget: { value } }) =>
            change({
              na: value
                .split(/;|, /)
                .map((code) => code.trim())
                .filter(Boolean),
            })}
        />
      {/snippet}
    </Field>
  </div>
</Fold>
