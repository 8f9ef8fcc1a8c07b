# Numbers and text, spelt the same whatever the locale and options().

# Text of no declared encoding is UTF-8 if it can be, even in the C locale.
as_utf8 <- function(text) {
  is_utf8 <- Encoding(text) == "unknown" & validUTF8(text)
  if (any(is_utf8)) Encoding(text[is_utf8]) <- "UTF-8"
  enc2utf8(text)
}

# With every digit that it takes to get the same number back. sprintf() ignores OutDec.
number_text <- function(numbers) {
  numbers <- as.double(numbers)
  spelt <- function(digits, values) chartr(",", ".", sprintf(digits, values))
  text <- spelt("%.15g", numbers)
  is_cut <- is.finite(numbers)
  is_cut[is_cut] <- exact_numbers(text[is_cut]) != numbers[is_cut]
  replace(text, is_cut, spelt("%.17g", numbers[is_cut]))
}

# as.numeric() can miss the last bit.
exact_numbers <- function(text) {
  as.double(unlist(jsonlite::parse_json(paste0("[", paste(text, collapse = ","), "]"))))
}

read_text <- function(path) {
  bytes <- readBin(path, "raw", file.size(path))
  if (identical(bytes[1:3], as.raw(c(0xef, 0xbb, 0xbf)))) bytes <- bytes[-(1:3)]
  iconv(rawToChar(bytes), "UTF-8", "UTF-8", sub = "?")
}

write_text <- function(lines, path) {
  file <- file(path, "wb")
  on.exit(close(file))
  writeLines(lines, file, useBytes = TRUE)
}
