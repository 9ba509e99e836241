<div class="page"><h1>p2d2</h1></div>
