<script lang="ts">
  import { messageOf } from '#shared/errors.ts';
  import Fold from '../components/Fold.svelte';
  import { DEMONSTRATION, EXAMPLES } from '../examples/examples.ts';
  import { found, loadOwnKey, type Founding } from '../lib/founding.ts';
  import { route } from '../lib/route.svelte.ts';
  import ForgetButton from '../store/ForgetButton.svelte';
  import Illustration from './Illustration.svelte';
  import Rooms from './Rooms.svelte';

  let fault = $state<string>();
  const fail = (error: unknown) =>
    (fault = `A part of this page did not load. Reload it. The browser says: ${messageOf(error)}`);
  const open = (kind: Founding) => found(kind).then((address) => route.go(address), fail);
  // Ahead of the click, which reports a failure.
  loadOwnKey().catch(() => {});

  const TABLES = ['penguins', 'stations', 'cars', 'trial'] as const;
  const STEPS = [
    [
      'Share a link',
      'Each site opens it and drops in a CSV, Excel, SPSS, Stata or SAS file. Nothing is installed, and the file stays in its tab.',
    ],
    [
      'Agree on the study',
      'One regression, or Table 1, models, survival curves and validation in one plan. Everyone reads what will leave their device before saying yes.',
    ],
    [
      'Hold the same model',
      'The tabs trade masked sums and vectors directly, and all end with the fit that the pooled table would give.',
    ],
  ];
</script>

<div class="page">
  <section class="hero">
    <div class="stack">
      <h1>One model from everyone’s rows. <span>No row leaves its tab.</span></h1>
      <p class="lead soft">
        p2d2 lets several sites fit a model, or run a whole paper’s analyses, without pooling their data.
      </p>
      <ul class="ways">
        <li>
          <button class="primary large" onclick={() => open(DEMONSTRATION)}>Try it now</button>
          <span class="soft small">Watch five peers teach each other to read digits</span>
        </li>
        <li>
          <button class="large" onclick={() => open('room')}>Create room</button>
          <span class="soft small">Invite other sites, with your own files</span>
        </li>
        <li>
          <a class="button large" href="#/lab">Open the Lab</a>
          <span class="soft small">Race methods on any graph, in one tab</span>
        </li>
      </ul>
      <div class="row">
        <span class="soft small">Or try it on a table:</span>
        {#each TABLES as name (name)}
          <button class="small" title={EXAMPLES[name].question} onclick={() => open(name)}>
            {EXAMPLES[name].title}
          </button>
        {/each}
      </div>
    </div>
    <Illustration />
  </section>

  {#if fault}<p class="note error" role="alert">{fault}</p>{/if}
  <Rooms />
  <section class="card">
    <Fold title="This site" aside="its identity, its partners, and its log of what left">
      {#await import('./OwnSite.svelte') then { default: OwnSite }}<OwnSite />{:catch}<p class="note error">
          This part did not load. Reload the page.
        </p>{/await}
    </Fold>
  </section>

  <ol class="steps">
    {#each STEPS as [title, text] (title)}
      <li class="stack tight">
        <h2>{title}</h2>
        <p class="soft">{text}</p>
      </li>
    {/each}
  </ol>

  <footer class="row spread soft small">
    <p>The method is P2D2, by Alghunaim, Yuan and Sayed (2019). <a href="./notices.txt">Licences</a></p>
    <ForgetButton />
  </footer>
</div>

<style>
  .page {
    gap: clamp(2rem, 4vw, 3rem);
  }
  .hero {
    display: grid;
    align-items: center;
    gap: 2rem 3rem;
    padding-top: clamp(1rem, 4vw, 3.5rem);
  }
  h1 {
    font-size: clamp(2.3rem, 4.6vw, 3.9rem);
    line-height: 1.04;
    letter-spacing: -0.025em;
  }
  h1 span {
    display: block;
    color: var(--accent);
  }
  .lead {
    max-width: 32rem;
    font-size: 1.15rem;
  }
  .ways,
  .steps {
    display: grid;
    padding: 0;
    list-style: none;
  }
  .ways {
    grid-template-columns: repeat(auto-fit, minmax(10rem, 1fr));
    gap: 1rem;
    max-width: 36rem;
    margin-top: 0.75rem;
  }
  .ways li {
    display: grid;
    align-content: start;
    gap: 0.4rem;
    text-align: center;
  }
  .steps {
    grid-template-columns: repeat(auto-fit, minmax(15rem, 1fr));
    gap: 1.5rem 2.5rem;
  }
  .steps li {
    padding-top: 1.1rem;
    border-top: 1px solid var(--outline);
  }
  @media (width >= 56rem) {
    .hero {
      grid-template-columns: 1.2fr 1fr;
    }
  }
</style>
