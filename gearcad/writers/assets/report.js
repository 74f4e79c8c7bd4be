// Starts a report: unpacks Plotly, then draws the page's data.
(async () => {
  const packed = Uint8Array.from(atob(document.getElementById("plotly").textContent), (c) => c.charCodeAt(0));
  const stream = new Blob([packed]).stream().pipeThrough(new DecompressionStream("gzip"));
  const script = document.createElement("script");
  script.textContent = await new Response(stream).text();
  document.head.append(script);

  const data = JSON.parse(document.getElementById("data").textContent);
  await drawPlots(document.getElementById("plots"), data.plots);
  await new Viewer(document.getElementById("viewer")).show(data.scene);
  document.body.dataset.ready = "yes";
})();
