<script lang="ts">
  import { toCsv } from '#shared/model/csv.ts';
  import { counted } from '#shared/wording.ts';
  import Fold from '../components/Fold.svelte';
  import Scroller from '../components/Scroller.svelte';
  import { sizeInWords } from '../lib/bytes.ts';
  import { download } from '../lib/download.ts';
  import type { Session } from './session.svelte.ts';

  const { session }: { session: Session } = $props();
  const lines = $derived.by(() => {
    void session.view;
    return session.peer.traffic.list();
  });
  const total = (part: 'bytes' | 'messages'): number => lines.reduce((sum, line) => sum + line[part], 0);

  function save() {
    const rows = session.peer.traffic
      .list()
      .map(({ kind, topic, holds, messages, bytes, recipients }) => [
        kind,
        topic,
        messages,
        bytes,
        recipients.join('; '),
        holds,
      ]);
    download(
      'what-left-this-tab.csv',
      toCsv([['kind', 'about', 'messages', 'bytes', 'recipients', 'holds'], ...rows]),
      'text/csv',
    );
  }
</script>

<section class="card">
  <Fold
    title="What left this tab"
    aside="{counted(total('messages'), 'message')}, {sizeInWords(total('bytes'))}"
  >
    <Scroller label="Table of what was sent">
      <table>
        <thead>
          <tr>
            <th scope="col">Kind</th><th scope="col" class="text">About</th><th scope="col">Messages</th>
            <th scope="col">Size</th><th scope="col" class="text">To</th>
          </tr>
        </thead>
        <tbody>
          {#each lines as { kind, topic, holds, messages, bytes, recipients } (`${kind} ${topic} ${holds}`)}
            <tr>
              <th scope="row">{kind}</th>
              <td class="text about">{topic} <span class="soft small">{holds}</span></td>
              <td>{messages.toLocaleString('en')}</td>
              <td>{sizeInWords(bytes)}</td>
              <td class="text">{recipients.join(', ')}</td>
            </tr>
          {/each}
        </tbody>
      </table>
    </Scroller>
    <div class="row spread">
      <p class="soft small">
        Since this page was loaded. A <em>sum</em> is a masked share, a <em>total</em> a pooled figure passed
        on, a <em>round</em> the method’s vector.
      </p>
      <button class="small" onclick={save}>Save this account</button>
    </div>
  </Fold>
</section>

<style>
  .card {
    padding-block: 0.7rem;
  }
  td.text {
    min-width: 9rem;
    white-space: normal;
  }
  td.about {
    min-width: 16rem;
  }
  .about span {
    display: block;
  }
</style>
