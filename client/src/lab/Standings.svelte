<script lang="ts">
  import { titleOf, type Entrant } from '#shared/lab/entrants.ts';
  import type { Lane } from '#shared/lab/race.ts';
  import { figure } from '#shared/model/format.ts';
  import Scroller from '../components/Scroller.svelte';

  const {
    lanes,
    watched,
    onwatch,
  }: { lanes: Lane[]; watched?: Entrant; onwatch: (entrant: Entrant) => void } = $props();
</script>

<Scroller label="Standings">
  <table>
    <thead>
      <tr>
        <th scope="col">Colour the graph by</th><th scope="col">Rounds</th><th scope="col">Exchanges</th>
        <th scope="col">Error</th><th scope="col" class="text">State</th>
      </tr>
    </thead>
    <tbody>
      {#each lanes as { entrant, status, round, exchanges, errors } (entrant)}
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
          <td>{round.toLocaleString('en')}</td>
          <td>{exchanges.toLocaleString('en')}</td>
          <td>
            {errors.length > 0
              ? figure(
                  errors.reduce((sum, error) => sum + error),
                  2,
                )
              : '–'}
          </td>
          <td class="text">
            {status.is === 'failed'
              ? status.reason
              : status.is === 'running' && round === 0
                ? 'set'
                : status.is}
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
    width: 30%;
    min-width: 9rem;
    white-space: normal;
  }
</style>
