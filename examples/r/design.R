# An external design in base R: days go in pairs, and a fair coin says which of the two is treated.

# The messages are flat, so a pattern can read a whole number from one. With jsonlite, use fromJSON.
field <- function(line, key) {
  as.integer(sub(sprintf('.*"%s":(-?[0-9]+).*', key), "\\1", line))
}

reply <- function(arm, probability) {
  cat(sprintf('{"arm": %d, "probability": %g}\n', arm, probability))
}

input <- file("stdin", open = "r")
while (length(line <- readLines(input, n = 1)) > 0) {
  if (grepl('"type":"start"', line, fixed = TRUE)) {
    set.seed(field(line, "seed"))
    cat("{}\n")
  } else if (field(line, "step") > 0) {
    reply(field(line, "last_arm"), 1)
  } else if (field(line, "day") %% 2 == 0) {
    reply(sample(c(-1L, 1L), 1), 0.5)
  } else {
    reply(-field(line, "last_arm"), 1)
  }
  flush(stdout())
}
