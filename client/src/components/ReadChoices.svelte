<script lang="ts">
  import type { HTMLInputAttributes } from 'svelte/elements';
  import {
    DATE_ORDERS,
    DECIMAL_MARKS,
    DELIMITERS,
    DETECTION_RULES,
    ENCODINGS,
    FORMATS,
    HIDDEN_ROWS,
    PERCENT_SCALES,
    QUOTE_SPANS,
    ROW_FATES,
  } from '#shared/data/options.ts';
  import type { Ambiguity, ColumnToken, Detected, ReadOptions } from '#shared/data/options.ts';
  import Field from './Field.svelte';
  import Fold from './Fold.svelte';
  import { READING_LABELS, wordFor } from './reading-words.ts';
  import SelectField from './SelectField.svelte';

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

  type Key =
    | 'format'
    | 'encoding'
    | 'delimiter'
    | 'header'
    | 'decimal'
    | 'dates'
    | 'percent'
    | 'detectionLimit'
    | 'totals'
    | 'notes'
    | 'quotes'
    | 'rowByRow';
  const CHOICES: { key: Key; values: readonly (string | boolean)[]; only?: string[] }[] = [
    { key: 'format', values: FORMATS },
    { key: 'encoding', values: ENCODINGS, only: ['delimited', 'libsvm'] },
    { key: 'delimiter', values: DELIMITERS, only: ['delimited'] },
    { key: 'header', values: [true, false], only: ['delimited', 'xlsx'] },
    { key: 'decimal', values: DECIMAL_MARKS, only: ['delimited', 'xlsx'] },
    { key: 'dates', values: DATE_ORDERS, only: ['delimited', 'xlsx'] },
    { key: 'percent', values: PERCENT_SCALES, only: ['delimited', 'xlsx'] },
    { key: 'detectionLimit', values: DETECTION_RULES, only: ['delimited', 'xlsx'] },
    { key: 'totals', values: ROW_FATES, only: ['delimited', 'xlsx'] },
    { key: 'notes', values: ROW_FATES, only: ['delimited', 'xlsx'] },
    { key: 'quotes', values: QUOTE_SPANS, only: ['delimited'] },
    { key: 'rowByRow', values: [true] },
  ];

  const choices = $derived(
    CHOICES.filter(({ only }) => !detected || !only || only.includes(detected.format)),
  );
  const gist = $derived(
    [
      detected?.gzip && 'gzip',
      detected?.delimiter && detected.delimiter !== 'fixed'
        ? `${detected.delimiter}-separated`
        : detected && wordFor(detected.delimiter ?? detected.format),
      detected?.encoding?.toUpperCase(),
      detected?.decimal === 'comma' && 'decimal commas',
      detected?.header === false && 'no header',
    ]
      .filter(Boolean)
      .join(' · '),
  );

  const unset = (key: Key | 'skip'): string =>
    options[key] === undefined && detected?.[key] !== undefined
      ? `${wordFor(detected[key])} (detected)`
      : key === 'detectionLimit'
        ? 'ask'
        : key === 'rowByRow'
          ? 'under differential privacy'
          : 'detect';
  const change = (changes: ReadOptions): void => onchange({ ...options, ...changes });

  const TOKEN_LISTS = [
    ['naIn', 'educ=99; income=-1'],
    ['notNa', 'region=NA'],
  ] as const;
  const entriesIn = (text: string, divider: RegExp = /;/): string[] =>
    text.split(divider).flatMap((entry) => entry.trim() || []);
  const tokensIn = (text: string): ColumnToken[] =>
    entriesIn(text).map((entry) => {
      const [column, ...token] = entry.split('=');
      return { column: column.trim(), token: token.join('=').trim() };
    });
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

{#snippet typed(label: string, attributes: HTMLInputAttributes, parse: (text: string) => ReadOptions)}
  <Field {label}>
    {#snippet children(id)}
      <input {id} {...attributes} onchange={(event) => change(parse(event.currentTarget.value))} />
    {/snippet}
  </Field>
{/snippet}

{#if detected?.sheets && detected.sheets.length > 1}
  {@const sheets = detected.sheets.map((sheet) => [sheet, sheet] as const)}
  <SelectField
    label={READING_LABELS.sheet}
    options={sheets}
    value={detected.sheet}
    onchange={(sheet) => change({ sheet })}
  />
{/if}

{#if detected?.hidden}
  <SelectField
    label={READING_LABELS.hidden}
    options={HIDDEN_ROWS.map((choice) => [choice, choice] as const)}
    value={detected.hidden}
    onchange={(hidden) => change({ hidden })}
  />
{/if}

<Fold title="How it is read" aside={gist}>
  <div class="fields">
    {#each choices as { key, values } (key)}
      <SelectField
        label={READING_LABELS[key]}
        options={[['', unset(key)], ...values.map((value) => [value, wordFor(value, key)] as const)]}
        value={options[key] ?? ''}
        onchange={(value) => change({ [key]: value === '' ? undefined : value })}
      />
    {/each}
    {#if !detected}
      {@render typed('Sheet name or number', { value: options.sheet }, (text) => ({
        sheet: text || undefined,
      }))}
    {/if}
    {@render typed(
      READING_LABELS.skip,
      { type: 'number', min: 0, placeholder: unset('skip'), value: options.skip },
      (text) => ({ skip: text === '' ? undefined : Number(text) }),
    )}
    {@render typed(
      READING_LABELS.na,
      { placeholder: '-200; unknown', value: options.na?.join('; ') },
      (text) => ({ na: entriesIn(text, /;|, /) }),
    )}
    {#each TOKEN_LISTS as [key, placeholder] (key)}
      {@const value = options[key]?.map(({ column, token }) => `${column}=${token}`).join('; ')}
      {@render typed(READING_LABELS[key], { placeholder, value }, (text) => ({ [key]: tokensIn(text) }))}
    {/each}
    {@render typed(
      READING_LABELS.codes,
      { placeholder: 'zip; diagnosis', value: options.codes?.join('; ') },
      (text) => ({ codes: entriesIn(text) }),
    )}
  </div>
</Fold>
