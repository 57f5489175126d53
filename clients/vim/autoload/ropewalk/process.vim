" The daemon's process, and JSON-RPC's framing, for both Vim and Neovim.

let s:bundled = expand('<sfile>:p:h:h:h:h:h') . '/dist/cli.js'

function! ropewalk#process#command() abort
  if exists('g:ropewalk_command')
    if type(g:ropewalk_command) != v:t_list || empty(g:ropewalk_command)
      call ropewalk#fail("g:ropewalk_command must be a list, such as ['ropewalk', 'serve'].")
    endif
    return g:ropewalk_command
  endif
  return !executable('ropewalk') && filereadable(s:bundled) ? ['node', s:bundled, 'serve'] : ['ropewalk', 'serve']
endfunction

" Starts the daemon. {Receive} is given each message that it sends.
function! ropewalk#process#start(Receive) abort
  let command = ropewalk#process#command()
  if !executable(command[0])
    call ropewalk#fail(printf('%s was not found. Install it (:help ropewalk-install), or set g:ropewalk_command.',
          \ command[0]))
  endif
  let process = {'unread': '', 'log': '', 'has_ended': 0, 'Receive': a:Receive}
  if has('nvim')
    let process.job = jobstart(command, {
          \ 'on_stdout': {_, chunks, __ -> s:read(process, join(chunks, "\n"))},
          \ 'on_stderr': {_, chunks, __ -> s:log(process, join(chunks, "\n"))},
          \ 'on_exit': {-> extend(process, {'has_ended': 1})},
          \ })
    let process.pid = jobpid(process.job)
  else
    let process.job = job_start(command, {
          \ 'mode': 'raw',
          \ 'noblock': 1,
          \ 'stoponexit': '',
          \ 'out_cb': {_, chunk -> s:read(process, chunk)},
          \ 'err_cb': {_, chunk -> s:log(process, chunk)},
          \ 'close_cb': {-> extend(process, {'has_ended': 1})},
          \ })
    let process.pid = job_info(process.job).process
  endif
  return process
endfunction

function! ropewalk#process#is_running(process) abort
  if empty(a:process) || a:process.has_ended
    return 0
  endif
  return has('nvim') ? jobwait([a:process.job], 0)[0] == -1 : job_status(a:process.job) ==# 'run'
endfunction

" If the daemon has gone, the message is lost, and the wait for its reply says so.
function! ropewalk#process#send(process, message) abort
  let body = json_encode(extend({'jsonrpc': '2.0'}, a:message))
  let frame = 'Content-Length: ' . len(body) . "\r\n\r\n" . body
  if has('nvim')
    silent! call chansend(a:process.job, frame)
  else
    silent! call ch_sendraw(a:process.job, frame)
  endif
endfunction

" The daemon closes its projects and exits when its input ends.
function! ropewalk#process#stop(process) abort
  if has('nvim')
    silent! call chanclose(a:process.job, 'stdin')
    " Neovim kills the jobs that are left when it exits.
    call jobwait([a:process.job], 1000)
  else
    silent! call ch_close_in(a:process.job)
  endif
endfunction

function! s:read(process, chunk) abort
  let a:process.unread .= a:chunk
  while 1
    let blank = stridx(a:process.unread, "\r\n\r\n")
    if blank < 0
      return
    endif
    let length = str2nr(matchstr(strpart(a:process.unread, 0, blank), '\cContent-Length: *\zs\d\+'))
    let start = blank + 4
    if len(a:process.unread) < start + length
      return
    endif
    let body = strpart(a:process.unread, start, length)
    let a:process.unread = strpart(a:process.unread, start + length)
    call a:process.Receive(json_decode(body))
  endwhile
endfunction

function! s:log(process, chunk) abort
  let log = a:process.log . a:chunk
  let a:process.log = strpart(log, max([0, len(log) - 4000]))
endfunction
