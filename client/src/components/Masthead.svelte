<script lang="ts">
  import { route } from '../lib/route.svelte.ts';
  import { theme } from '../lib/theme.svelte.ts';

  const LINKS = [
    { page: 'lab', title: 'Lab' },
    { page: 'predict', title: 'Score a file' },
  ];
  // To follow a link in this tab would be to leave the room.
  const target = $derived(route.page === 'room' ? '_blank' : undefined);
</script>

<header class="page">
  <a class="brand" href="#/" aria-label="p2d2 home"><img src="./icon.svg" alt="" />p2d2</a>
  <nav class="row" aria-label="Pages">
    {#each LINKS as { page, title } (page)}
      <a href="#/{page}" {target} aria-current={route.page === page ? 'page' : undefined}>{title}</a>
    {/each}
    <button
      class="quiet"
      aria-label="Switch to the {theme.name === 'dark' ? 'light' : 'dark'} theme"
      onclick={theme.toggle}
    >
      <svg viewBox="0 0 20 20" aria-hidden="true">
        <circle cx="10" cy="10" r="8" fill="none" stroke="currentColor" stroke-width="1.6" />
        <path d="M10 2a8 8 0 0 1 0 16z" fill="currentColor" />
      </svg>
    </button>
  </nav>
</header>

<style>
  header {
    display: flex;
    align-items: center;
    justify-content: space-between;
    height: clamp(3.5rem, 8vw, 4.5rem);
  }
  a {
    text-decoration: none;
  }
  .brand {
    display: flex;
    align-items: center;
    gap: 0.5rem;
    color: var(--ink);
    font: 600 1.2rem var(--sans);
    letter-spacing: -0.02em;
  }
  img {
    width: 1.5rem;
    height: 1.5rem;
  }
  nav a {
    padding: 0.5rem;
    color: var(--soft);
    font-weight: 500;
  }
  nav a:is(:hover, [aria-current]) {
    color: var(--ink);
    text-decoration: underline 2px var(--accent);
    text-underline-offset: 0.45em;
  }
  svg {
    width: 1.1rem;
    color: var(--soft);
  }
</style>
