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
        <th scope="col">Watch</th><th scope="col">Error</th><th scope="col">Exchanges</th><th scope="col">
          Rounds
        </th><th scope="col">μ</th><th scope="col">α</th><th scope="col" class="text"> State </th>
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
          <td>
            {errors.length > 0
              ? figure(
                  errors.reduce((sum, error) => sum + error),
                  2,
                )
              : '–'}
          </td>
          <td>{exchanges.toLocaleString('en')}</td>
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
  td.text {
    width: 22%;
    min-width: 9rem;
    white-space: normal;
  }
</style>
