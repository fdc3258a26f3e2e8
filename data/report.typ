// Sets the blocks of mgcore/documents/blocks.py. Every text is a string from JSON, and so is never read as markup.
#let doc = json(bytes(sys.inputs.document))
#let size = float(sys.inputs.size) * 1pt
#let (ink, accent, grey, rule) = (rgb("#22303c"), rgb("#0b6e99"), rgb("#56626b"), rgb("#d9dde1"))
#let (top-margin, body-height) = (16mm, 263mm)

#set document(title: doc.title)
#set text(font: doc.fonts, fallback: false, size: size, fill: ink, lang: doc.language)
#set par(leading: 0.62em, spacing: 1em)
#set page(
  "a4",
  margin: (x: 16mm, top: top-margin, bottom: 297mm - top-margin - body-height),
  footer: context text(7pt, grey)[#doc.labels.prepared #h(1fr) #counter(page).display("1 / 1", both: true)],
)
#show heading: it => block(
  above: 1.5em, below: 0.7em, width: 100%, inset: (bottom: 3pt), stroke: (bottom: 1pt + accent), sticky: true,
  text(1.05em, it.body),
)

#let right-to-left(words) = words.match(regex("^\P{L}*[\p{Arabic}\p{Hebrew}\p{Syriac}\p{Thaana}\p{Nko}]")) != none
#let typed(words) = block(width: 100%, text(dir: if right-to-left(words) { rtl } else { ltr }, words))
#let title(words) = if words != "" { block(sticky: true, above: 1.3em, below: 0.5em, strong(words)) }
#let note(words) = if words != "" { block(above: 0.7em, text(0.88em, grey, words)) }
#let boxed(fill, edge, body) = block(
  width: 100%, fill: fill, stroke: (left: 3pt + edge), inset: (x: 9pt, y: 8pt), breakable: false, body,
)

// Type shrinks until the longest word of every column fits, since a number cannot wrap.
#let tabulated(it) = layout(room => {
  let columns = range(it.headings.len())
  let gap(at) = if at > 0 and it.numeric.at(at - 1) and not it.numeric.at(at) { 9pt } else { 3pt }
  let width(words) = measure(text(0.92em, strong(words))).width + 7pt
  let longest(texts) = texts.sorted(key: each => -each.clusters().len()).slice(0, calc.min(2, texts.len()))
  let cells = columns.map(at => it.rows.map(row => row.at(at)))
  let least = columns.map(at => {
    let words = (it.headings.at(at), ..cells.at(at)).map(each => each.split(regex("[ \u{200b}]"))).flatten()
    calc.max(..longest(words).map(width)) + gap(at) - 3pt
  })
  let wanted = columns.map(at => calc.max(least.at(at), ..longest(cells.at(at)).map(each => width(each) + gap(at) - 3pt)) - least.at(at))
  let shrink = calc.min(1, room.width / least.sum())
  let spare = calc.max(0pt, room.width - least.sum())
  let granted = if wanted.sum() > spare { spare / wanted.sum() } else { 1 }
  let left-over = (spare - granted * wanted.sum()) / columns.len()
  set text(0.92em * shrink)
  set par(leading: 0.5em)
  block(breakable: it.rows.len() > (if it.total { 14 } else { 27 }), table(
    columns: columns.map(at => shrink * least.at(at) + granted * wanted.at(at) + left-over),
    align: (at, row) => (if it.numeric.at(at) { right } else { left }) + (if row == 0 { bottom } else { top }),
    stroke: (_, row) => (bottom: if row == 0 { 0.7pt + grey } else { 0.4pt + rule }),
    inset: (at, _) => (left: gap(at) * shrink, right: 3pt * shrink, y: if it.rows.len() > 18 { 2.6pt } else { 3.6pt }),
    table.header(..it.headings.map(each => text(grey, strong(each)))),
    ..it.rows.enumerate().map(((at, row)) => row.map(each => table.cell(
      breakable: false, if it.total and at == it.rows.len() - 1 { strong(each) } else { each },
    ))).flatten(),
  ))
})

#let carded(cards) = layout(room => {
  let inner = (room.width - 5pt * (cards.len() - 1)) / cards.len() - 13pt
  let widest = calc.max(..cards.map(((_, value)) => measure(text(1.5em, strong(value))).width))
  block(breakable: false, grid(
    columns: (1fr,) * cards.len(), gutter: 5pt, inset: 6pt, stroke: 0.6pt + rule,
    ..cards.map(((label, value)) => [#text(1.5em * calc.min(1, inner / widest), strong(value)) \ #text(0.88em, label)]),
  ))
})

// Two columns of about the same length.
#let listed(groups) = {
  set text(0.76em)
  set par(leading: 0.45em)
  let rows = groups.map(((name, rows)) => (
    (grid.cell(colspan: 3, inset: (top: 7pt, bottom: 2pt), strong(name)),), ..rows,
  ))
  let length(row) = if row.len() == 1 { 1.6 } else { 0.3 + 0.7 * calc.ceil(calc.max(row.at(0).len() / 30, row.at(1).len() / 20)) }
  let lengths = rows.map(group => group.map(length).sum())
  let half = range(rows.len() + 1).sorted(key: at => calc.abs(lengths.slice(0, at).sum(default: 0) - lengths.sum() / 2)).first()
  let column(groups) = for group in groups {
    block(spacing: 0pt, grid(
      columns: (1.6fr, 1fr, 0.78fr), inset: (y: 2pt, right: 3pt), stroke: (bottom: 0.3pt + rule),
      grid.header(..group.first()), ..group.slice(1).flatten().map(each => grid.cell(breakable: false, each)),
    ))
  }
  grid(columns: (1fr, 1fr), gutter: 5mm, column(rows.slice(0, half)), column(rows.slice(half)))
}

#let drawn(it) = if it.kind == "heading" {
  heading(it.text)
} else if it.kind == "text" {
  if it.style == "lead" { boxed(rgb("#e9f4f9"), accent, text(1.3em, it.text)) }
  else if it.style == "warning" { boxed(rgb("#fff6dd"), rgb("#b77900"), it.text) }
  else if it.style == "note" { note(it.text) }
  else if it.style == "typed" { typed(it.text) }
  else { par(it.text) }
} else if it.kind == "bullets" {
  title(it.title)
  set text(if "small" in it { 0.85em } else { 1em })
  list(spacing: 0.7em, ..it.points)
} else if it.kind == "cards" {
  carded(it.cards)
} else if it.kind == "facts" {
  grid(columns: (auto, 1fr), column-gutter: 9pt, row-gutter: 1.05em, ..it.facts.map(((q, a)) => (strong(q), a)).flatten())
} else if it.kind == "table" {
  block(breakable: it.rows.len() > (if it.total { 14 } else { 27 }), above: 1.3em, { title(it.title); tabulated(it); note(it.note) })
} else if it.kind == "picture" {
  block(breakable: false, above: 1.3em, {
    title(it.title)
    image(bytes(it.svg), format: "svg", width: 100%, alt: if it.title == "" { doc.labels.map } else { it.title })
    note(it.note)
  })
} else if it.kind == "beside" {
  block(breakable: false, above: 1.3em, grid(
    columns: (it.share * 1fr, (1 - it.share) * 1fr), gutter: 6mm, it.left.map(drawn).join(), it.right.map(drawn).join(),
  ))
} else {
  listed(it.groups)
}

#let first-page = {
  let name = [
    #text(if doc.title.clusters().len() > 50 { 1.6em } else { 2.1em }, strong(typed(doc.title)))
    #block(above: 0.9em, text(grey, doc.byline))
  ]
  if doc.logo == "" { name } else {
    let logo = "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 480 200'><image width='480' height='200' "
    logo += "preserveAspectRatio='xMaxYMin meet' href='data:image/png;base64," + doc.logo + "'/></svg>"
    grid(columns: (1fr, 43mm), gutter: 5mm, name, image(bytes(logo), format: "svg", alt: doc.labels.logo))
  }
  doc.summary.map(drawn).join()
}

// Page one must stand alone, so its type is the largest that fits.
#layout(room => {
  let set-in(scale) = block(width: room.width, text(size * scale, first-page))
  set-in((1.1, 1, 0.92, 0.84, 0.76, 0.68).find(scale => scale < 0.7 or measure(set-in(scale)).height <= body-height))
})
#pagebreak()
#for (at, it) in doc.body.enumerate() {
  // A chapter's opening words stay with what they introduce.
  let opens = it.kind == "text" and doc.body.at(at - 1).kind == "heading"
  if opens { block(sticky: true, drawn(it)) } else { drawn(it) }
}
#context [#metadata((here().position().y - top-margin) / body-height) <fill>]
