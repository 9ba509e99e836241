<script lang="ts">
  import { adjustable, titleOf, type Entrant } from '#shared/lab/entrants.ts';
  import type { Lane } from '#shared/lab/race.ts';
  import { figure } from '#shared/model/format.ts';
  import { counted } from '#shared/wording.ts';
  import Scroller from '../components/Scroller.svelte';

  const {
    lanes,
    watched,
    onwatch,
  }: { lanes: Lane[]; watched?: Entrant; onwatch: (entrant: Entrant) => void } = $props();

  const finished = $derived(lanes.filter(({ status }) => status.is === 'converged'));
  const placeOf = (lane: Lane): number | undefined =>
    finished.includes(lane)
      ? 1 + finished.filter(({ exchanges }) => exchanges < lane.exchanges).length
      : undefined;

  function stateOf({ status, exchanges, newtonSteps }: Lane): string {
    if (status.is === 'failed') return status.reason;
    if (status.is === 'settled') return 'at rest';
    const state = status.is === 'running' && exchanges === 0 ? 'set' : status.is;
    return newtonSteps > 0 ? `${state}, ${counted(newtonSteps, 'Newton step')}` : state;
  }
</script>

<Scroller label="Standings">
  <table>
    <thead>
      <tr>
        {#each ['Watch', 'Place', 'Exchanges', 'Error', 'Rounds', 'μ', 'α'] as heading (heading)}
          <th scope="col">{heading}</th>
        {/each}
        <th scope="col" class="text">State</th>
      </tr>
    </thead>
    <tbody>
      {#each lanes as lane (lane.entrant)}
        {@const { entrant, steps, round, exchanges, errors } = lane}
        <tr>
          <th scope="row">
            <label class="check">
              <input
                type="radio"
                name="watched"
                checked={entrant === watched}
                onchange={() => onwatch(entrant)}
              />{titleOf(entrant)}
            </label>
          </th>
          <td>{placeOf(lane) ?? '–'}</td>
          <td>{exchanges.toLocaleString('en')}</td>
          <td>
            {errors.length > 0
              ? figure(
                  errors.reduce((sum, error) => sum + error),
                  2,
                )
              : '–'}
          </td>
          <td>{round.toLocaleString('en')}</td>
          <td>{steps ? figure(steps.mu, 3) : '–'}</td>
          <td>{steps && adjustable(entrant)?.hasAlpha !== false ? figure(steps.alpha, 3) : '–'}</td>
          <td class="text">
            {stateOf(lane)}
          </td>
        </tr>
      {/each}
    </tbody>
  </table>
</Scroller>

<style>
  tbody :is(th, td) {
    padding-block: 0.15rem;
  }
  tbody th {
    min-width: 9rem;
    white-space: normal;
  }
  td.text {
    width: 22%;
    min-width: 9rem;
    white-space: normal;
  }
</style>
