" Requests to the daemon, which starts at first use and again after it dies.

let s:process = {}
let s:pending = {}
let s:last_id = 0
" The open projects, with the one opened last at the end. A new daemon opens them again.
let s:roots = []

" Seconds before a wait shows itself.
let s:QUIET = 0.3

function! ropewalk#daemon#roots() abort
  return s:roots
endfunction

function! ropewalk#daemon#process() abort
  return s:process
endfunction

" The result of a request. An error is thrown as one line.
function! ropewalk#daemon#request(method, params, ...) abort
  let reply = call('ropewalk#daemon#call', [a:method, a:params] + a:000)
  if has_key(reply, 'error')
    call ropewalk#fail(ropewalk#daemon#explain(reply.error))
  endif
  return reply.result
endfunction

" The reply, which has either a result or an error.
" The optional function is given the result if the daemon had finished before an interrupt reached it.
function! ropewalk#daemon#call(method, params, ...) abort
  call s:ensure_running()
  let s:last_id += 1
  let id = s:last_id
  let request = {}
  let s:pending[id] = request
  try
    let params = extend({'progressToken': id}, a:params)
    call ropewalk#process#send(s:process, {'id': id, 'method': a:method, 'params': params})
    call s:wait(request)
    return request.reply
  finally
    if a:0 && !has_key(request, 'reply')
      let request.Late = a:1
    else
      call remove(s:pending, id)
    endif
    if !has_key(request, 'reply')
      call ropewalk#process#send(s:process, {'method': '$/cancelRequest', 'params': {'id': id}})
    endif
  endtry
endfunction

" Sends a request whose reply nobody waits for.
function! ropewalk#daemon#post(method, params) abort
  if ropewalk#process#is_running(s:process)
    let s:last_id += 1
    call ropewalk#process#send(s:process, {'id': s:last_id, 'method': a:method, 'params': a:params})
  endif
endfunction

" An error or a warning, with its place.
function! ropewalk#daemon#explain(problem) abort
  let data = get(a:problem, 'data', a:problem)
  if type(data) != v:t_dict || !has_key(data, 'location')
    return a:problem.message
  endif
  let place = data.location
  return printf('%s:%d:%d: %s', fnamemodify(place.path, ':~:.'), place.line, place.column, a:problem.message)
endfunction

function! s:ensure_running() abort
  if ropewalk#process#is_running(s:process)
    return
  endif
  let s:process = ropewalk#process#start(function('s:receive'))
  augroup ropewalk_daemon
    autocmd!
    autocmd VimLeavePre * call ropewalk#process#stop(s:process)
  augroup END
  for root in filter(s:roots, 'isdirectory(v:val)')
    call ropewalk#daemon#post('project/open', {'root': root})
  endfor
endfunction

function! s:receive(message) abort
  if get(a:message, 'method', '') ==# '$/progress'
    let request = get(s:pending, a:message.params.token, {})
    let request.progress = a:message.params.value
  elseif type(get(a:message, 'id', v:null)) == v:t_number && has_key(s:pending, a:message.id)
    let request = s:pending[a:message.id]
    let request.reply = a:message
    if has_key(request, 'Late')
      call remove(s:pending, a:message.id)
      if has_key(a:message, 'result')
        call ropewalk#guard(function(request.Late, [a:message.result]), 0)
      endif
    endif
  endif
endfunction

function! s:wait(request) abort
  let started = reltime()
  let shown = ''
  let typed = []
  try
    while !has_key(a:request, 'reply')
      if s:process.has_ended
        let lines = split(s:process.log, "\n")
        let cause = get(filter(copy(lines), 'v:val =~# "Error"'), 0, get(lines, -1, ''))
        call ropewalk#fail(trim('The daemon stopped. The next command starts it again. ' . cause))
      endif
      if reltimefloat(reltime(started)) > s:QUIET
        let line = s:describe(get(a:request, 'progress', {}))
        if line !=# shown
          let shown = line
          call ropewalk#status(line)
        endif
        call s:notice_interrupt(typed)
      endif
      call s:pause(a:request)
    endwhile
  finally
    if !empty(shown)
      call ropewalk#status('')
    endif
  endtry
  if !empty(typed)
    call feedkeys(join(typed, ''), 't')
  endif
endfunction

function! s:describe(progress) abort
  let percent = get(a:progress, 'total') > 0 ? printf(' %d%%', 100 * a:progress.done / a:progress.total) : ''
  return get(a:progress, 'task', 'Waiting for ropewalk') . '...' . percent . ' (CTRL-C cancels)'
endfunction

function! s:pause(request) abort
  if !has('nvim')
    sleep 2m
  elseif wait(20, {-> has_key(a:request, 'reply')}) == -2
    call ropewalk#cancel()
  endif
endfunction

" In Neovim, CTRL-C is a plain key wherever a mapping starts with it. Other keys are kept in {typed}.
function! s:notice_interrupt(typed) abort
  if !has('nvim')
    return
  endif
  call inputsave()
  try
    let key = getcharstr(0)
    " Under :normal there is always one more <Esc>.
    while !empty(key) && key !=# "\<Esc>"
      if key ==# "\<C-c>"
        call ropewalk#cancel()
      endif
      call add(a:typed, key)
      let key = getcharstr(0)
    endwhile
  finally
    call inputrestore()
  endtry
endfunction
