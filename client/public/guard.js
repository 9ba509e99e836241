// Says why the page does not start. It is not bundled, and keeps to ES5, so that any browser can run it.
(function () {
  var note = document.getElementById('start-failure');

  function show(text) {
    if (!note.hidden) return;
    note.textContent = text;
    note.hidden = false;
  }

  // For each engine, the last to arrive of what the page uses.
  function isRecent() {
    return (
      Array.prototype.toSorted &&
      window.DecompressionStream &&
      window.CSS &&
      CSS.supports('color', 'color-mix(in oklab, red, blue)')
    );
  }

  if (!isRecent()) {
    show(
      'This browser is too old for p2d2. It needs Safari 16.4 (iOS 16.4 on an iPhone or iPad), ' +
        'Chrome or Edge 111, Firefox 115, or a later one. Update it, or open this link on another device.',
    );
  }

  // main.ts removes the note once the page has started.
  addEventListener(
    'error',
    function (event) {
      if (event.message) show('p2d2 could not start. The browser says: ' + event.message);
      else if (event.target.type === 'module')
        show('p2d2 could not be fetched. Check the connection, and reload.');
    },
    true,
  );
})();
