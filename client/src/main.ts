import { mount } from 'svelte';
import App from './App.svelte';
import { mendLanguage } from './lib/language.ts';
import './styles/tokens.css';
import './styles/base.css';
import './styles/controls.css';
import './styles/blocks.css';

// public/guard.js shows this note to a browser that is too old, or if the start fails.
const failure = document.getElementById('start-failure');
if (failure?.hidden) {
  mendLanguage();
  mount(App, { target: document.body });
  failure.remove();
}
