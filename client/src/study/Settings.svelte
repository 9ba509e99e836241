<script lang="ts">
  import type { Snippet } from 'svelte';
  import { is } from 'valibot';
  import { defaultOf, isInForce, type Option } from '#shared/study/option.ts';
  import type { OptionName } from '#shared/study/options.ts';
  import Check from '../components/Check.svelte';
  import ListField from '../components/ListField.svelte';
  import NumberField from '../components/NumberField.svelte';
  import SelectField from '../components/SelectField.svelte';
  import type { Editing } from './form.ts';

  interface Props extends Editing {
    options: [OptionName, Option][];
    /** What belongs under an option's control. */
    under?: Snippet<[OptionName]>;
    /** Fields that are no option of the study. */
    children?: Snippet;
    /** For fields with long words. */
    isRoomy?: boolean;
  }
  const { form, change, options, under, children, isRoomy }: Props = $props();

  const fields = $derived(options.filter(([, { kind }]) => kind !== 'switch'));
  const switches = $derived(options.filter(([, { kind }]) => kind === 'switch'));

  function columnsFor(name: OptionName, { kind }: Option): [unknown, string][] {
    const offered = form.candidates.filter(
      (each) => kind !== 'feature' || each.used || each.name === form.effect,
    );
    const all = offered.map(({ name }): [string, string] => [name, name || '(unnamed)']);
    return name === 'target' ? all : [[null, 'none'], ...all.filter(([name]) => name !== form.target)];
  }
</script>

{#snippet control(name: OptionName, option: Option)}
  {@const disabled = !isInForce(option, form)}
  {@const given = disabled ? undefined : form[name as keyof typeof form]}
  {@const value = given ?? defaultOf(option)}
  {@const onchange = (value: unknown) => change({ [name]: value })}
  {@const common = { label: option.label, hint: option.hint?.(form), disabled, onchange }}
  <div data-setting={name} class:isList={option.kind === 'list'}>
    {#if option.kind === 'switch'}
      <Check {...common} checked={Boolean(value)} />
    {:else if option.kind === 'number' && !option.choices}
      {@const placeholder = option.empty?.(form) ?? String(defaultOf(option) ?? 'none')}
      <NumberField
        {...common}
        {placeholder}
        passesFaults
        min={is(option.schema, -1) ? undefined : 0}
        value={given as number | undefined}
      />
    {:else if option.kind === 'list'}
      <ListField {...common} value={value as unknown[] | undefined} />
    {:else}
      <SelectField
        {...common}
        options={option.choices?.(value) ?? columnsFor(name, option)}
        value={value ?? null}
      />
    {/if}
    {@render under?.(name)}
  </div>
{/snippet}

{#if fields.length > 0}
  <div class="fields" class:isRoomy>
    {#each fields as [name, option] (name)}{@render control(name, option)}{/each}
    {@render children?.()}
  </div>
{/if}
{#if switches.length > 0}
  <div class="row">
    {#each switches as [name, option] (name)}{@render control(name, option)}{/each}
  </div>
{/if}

<style>
  .isRoomy {
    grid-template-columns: repeat(auto-fit, minmax(min(100%, 14rem), 1fr));
  }
  .isList {
    grid-column: span 2;
  }
  .row {
    gap: 0 1.25rem;
  }
</style>
