<script lang="ts">
  import type { View } from '#shared/room/view.ts';
  import { listedIds, nameOf } from '#shared/room/situation.ts';
  import Scroller from '../components/Scroller.svelte';
  import { DIGITS } from './digit.ts';
  import { overall } from './reader.ts';

  const { view, height }: { view: View; height: string } = $props();
  const lines = $derived(
    listedIds(view).flatMap((id) => {
      const score = view.members.get(id)?.card.score;
      return score ? { id, ...score } : [];
    }),
  );
</script>

<figure
  class="stack tight"
  class:crowded={lines.length > 8}
  style:--height={height}
  style:--lines={lines.length}
>
  <Scroller label="What each peer reads right" {height}>
    <table>
      <thead>
        <tr>
          <th scope="col" class="name"><span class="visually-hidden">Peer</span></th>
          {#each DIGITS as digit (digit)}<th scope="col">{digit}</th>{/each}
          <th scope="col" class="all">All</th>
        </tr>
      </thead>
      <tbody>
        {#each lines as { id, alone, classes } (id)}
          <tr>
            <th scope="row" class="name" class:own={id === view.self}>{nameOf(view, id)}</th>
            {#each DIGITS as digit (digit)}
              {@const { right = 0, isHeld = false } = classes[digit] ?? {}}
              <td title="{right}%">
                <i class:isHeld style:--right="{right}%"></i>
                <span class="visually-hidden">{right}%{isHeld ? ', held' : ''}</span>
              </td>
            {/each}
            <td class="all" title="{alone}% alone">{overall(classes.map(({ right }) => right))}%</td>
          </tr>
        {/each}
      </tbody>
    </table>
  </Scroller>
  <figcaption class="soft small">Who reads which digit. Dots mark their own.</figcaption>
</figure>

<style>
  table {
    width: 100%;
    table-layout: fixed;
    font-size: inherit;
  }
  th,
  td {
    position: relative;
    padding: 1px;
    border: 0;
    text-align: center;
    vertical-align: middle;
  }
  .name {
    width: 4.6em;
    min-width: 0;
    overflow: hidden;
    font-weight: 400;
    text-align: left;
    text-overflow: ellipsis;
    white-space: nowrap;
  }
  .own {
    font-weight: 700;
  }
  .all {
    width: 2.8em;
    text-align: right;
  }
  i {
    display: grid;
    place-items: center;
    height: 2.1em;
    border-radius: 4px;
    background: color-mix(in srgb, var(--chart-1) var(--right), var(--sunken));
  }
  .crowded tbody {
    /* Nobody scrolls a projector, so the lines share the height for as long as they can be read. */
    font-size: clamp(0.5rem, ((var(--height) - 2em) / var(--lines) - 2px) / 1.1, 0.8em);
    line-height: 1.1;
  }
  .crowded i {
    height: 1.1em;
  }
  .isHeld::after {
    width: 0.45em;
    height: 0.45em;
    border-radius: 50%;
    background: var(--surface);
    box-shadow: 0 0 0 1px var(--ink);
    content: '';
  }
  figcaption {
    text-align: center;
  }
</style>
