
for (const figure of document.querySelectorAll("figure")) {
  draw(figure, JSON.parse(figure.firstElementChild.textContent), 210);
}
