# deSolve's dede and lsoda with the models of desolve.c. It answers a line for each line of settings.
library(deSolve)
dyn.load("desolve_models.so")

read_array <- function(name) readBin(name, "double", file.size(name) / 8)
now <- function() as.numeric(Sys.time())

# `joined` members form one system, which spreads the cost of a call from R but shares the steps.
prepare_delays <- function(settings) {
  times <- read_array("times")
  delays <- read_array("members")
  model <- sub("-", "_", settings[["problem"]])
  history <- c(montroll = 146917459, mackey_glass = 1.2)[[model]]
  method <- settings[["method"]]
  rtol <- as.numeric(settings[["rtol"]])
  hmax <- if (settings[["hmax"]] == "none") 0 else max(diff(times))
  control <- list(interpol = as.integer(settings[["interpol"]]))
  groups <- split(seq_along(delays), (seq_along(delays) - 1) %/% as.integer(settings[["joined"]]))
  function() lapply(groups, function(group) {
    dede(rep(history, length(group)), times, model, NULL, method = method, control = control,
         rtol = rtol, atol = rtol, hmax = hmax, dllname = "desolve_models", initfunc = NULL,
         rpar = delays[group], ynames = FALSE)
  })
}

prepare_robertson <- function(settings) {
  times <- read_array("times")
  rates <- t(matrix(read_array("members"), ncol = 3))
  rtol <- as.numeric(settings[["rtol"]])
  atol <- as.numeric(settings[["atol"]]) * c(1, 3.6e-5, 1)
  joined <- as.integer(settings[["joined"]])
  given <- settings[["jacobian"]] == "given"
  form <- paste0(if (joined == 1) "full" else "band", if (given) "usr" else "int")
  band <- if (joined > 1) 2
  groups <- split(seq_len(ncol(rates)), (seq_len(ncol(rates)) - 1) %/% joined)
  function() lapply(groups, function(group) {
    lsoda(rep(c(1, 0, 0), length(group)), times, "robertson", NULL, rtol = rtol,
          atol = rep(atol, length(group)), jacfunc = if (given) "robertson_jacobian",
          jactype = form, bandup = band, banddown = band, hmax = 0, dllname = "desolve_models",
          initfunc = NULL, rpar = c(rates[, group]), ynames = FALSE)
  })
}

# From a column for each state of each member to [member][time][state].
in_order <- function(result, states) {
  aperm(array(result[, -1], c(nrow(result), states, (ncol(result) - 1) / states)), c(2, 1, 3))
}

respond <- function(settings) {
  if (settings[["job"]] == "version")
    return(sprintf("version=%s (R %s)", packageVersion("deSolve"), getRversion()))
  is_stiff <- settings[["problem"]] == "robertson"
  work <- if (is_stiff) prepare_robertson(settings) else prepare_delays(settings)
  deadline <- now() + as.numeric(settings[["duration"]])
  seconds <- c()
  while (length(seconds) < as.integer(settings[["repeats"]]) || now() < deadline) {
    start <- now()
    results <- work()
    seconds <- c(seconds, now() - start)
  }
  writeBin(unlist(lapply(results, in_order, if (is_stiff) 3 else 1), use.names = FALSE), "values")
  sprintf("seconds=%.9g", min(seconds))
}

refuse <- function(condition) paste0("error=", gsub("\\s+", " ", conditionMessage(condition)))

requests <- file("stdin", "r")
while (length(line <- readLines(requests, 1))) {
  pairs <- strsplit(line, "\t")[[1]]
  settings <- setNames(sub("^[^=]*=", "", pairs), sub("=.*", "", pairs))
  answer <- tryCatch(respond(settings), error = refuse, warning = refuse)
  writeLines(paste0("answer\t", answer))
  flush(stdout())
}
