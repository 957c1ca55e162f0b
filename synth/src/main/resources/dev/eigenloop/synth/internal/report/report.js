
for (const figure of document.querySelectorAll("figure")) {
  draw(figure, JSON.parse(figure.firstElementChild.textContent), 230);
}

// A line of a listing wraps, under the start of its last column. One with more than two columns would be garbled, and scrolls.
for (const listing of document.querySelectorAll("pre")) {
  listing.replaceChildren(...listing.textContent.split("\n").map((text) => {
    const line = Object.assign(document.createElement("span"), { textContent: text + "\n" });
    if (text.trim().split(/ {2,}/).length <= 2) {
      line.className = "prose";
      line.style.setProperty("--hang", `${Math.min(text.match(/^.* {2}/)?.[0].length ?? 2, 24)}ch`);
    }
    return line;
  }));
}
