<script lang="ts">
  import { levelKey } from '#shared/data/table.ts';
  import { eventAmong } from '#shared/study/event-words.ts';
  import { cuesOf } from '#shared/study/outcome.ts';
  import { OPTIONS } from '#shared/study/options.ts';
  import { columnNamed, inForce, outcomeIn } from './candidates.ts';
  import type { Editing } from './form.ts';

  const { form, change, shard }: Editing = $props();

  const { positive } = $derived(form);
  const onchange = (positive: string[]): void => change({ positive });
  // The outcome's values in this shard. Other sites may hold more.
  const known = $derived((shard && columnNamed(shard, outcomeIn(form))?.values) ?? []);
  const reading = $derived(
    positive.length === 0 && known.length === 2 && eventAmong(known, cuesOf(inForce(form))),
  );
  const chosen = $derived(reading && 'event' in reading ? [reading.event] : positive);
  const has = (values: string[], value: string): boolean => values.map(levelKey).includes(levelKey(value));
  const shown = $derived([...known, ...chosen.filter((value) => !has(known, value))]);

  function toggle(value: string, isOn: boolean) {
    // Of two values exactly one counts as 1, so either box swaps them.
    if (shown.length === 2 && chosen.length === 1) onchange(shown.filter((other) => !has(chosen, other)));
    else onchange(shown.filter((other) => (other === value ? isOn : has(chosen, other))));
  }

  function add({ currentTarget: input }: { currentTarget: HTMLInputElement }) {
    const value = input.value.trim();
    if (value && !has(chosen, value)) onchange([...chosen, value]);
    input.value = '';
  }
</script>

<fieldset data-setting="positive">
  <legend>{outcomeIn(form) === form.target ? OPTIONS.positive.label : 'Values that are events'}</legend>
  <div class="row">
    {#each shown as value (value)}
      <label class="check chip">
        <input
          type="checkbox"
          bind:checked={() => has(chosen, value), (isOn) => toggle(value, isOn)}
        />{value}
      </label>
    {/each}
    <input
      class="other"
      aria-label="Another value that counts as 1"
      placeholder="another value…"
      onchange={add}
    />
  </div>
</fieldset>

<style>
  legend {
    margin-bottom: 0.3rem;
  }
  .row .other {
    width: 9rem;
    height: 2rem;
    border-color: var(--rule);
    font-size: 0.85rem;
  }
</style>
