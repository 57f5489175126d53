" Keeps buffers in step with the files that the daemon reads and writes.

" Saves the changed buffers under {root}.
function! ropewalk#buffers#save(root) abort
  for buffer in s:file_buffers()
    if buffer.loaded && buffer.changed && s:is_within(resolve(a:root), buffer.path)
      if !ropewalk#option('confirm_saving') || ropewalk#prompt#confirm(printf('Save %s?', s:shown(buffer)))
        call s:execute_in(buffer.bufnr, 'silent update')
      endif
    endif
  endfor
endfunction

" Makes sure that the daemon finds the current buffer's text in its file.
function! ropewalk#buffers#require_saved() abort
  if &modified
    call ropewalk#fail('This buffer must be saved first.')
  endif
  checktime %
endfunction

" Brings the buffers up to date with an outcome. Gives a warning for each that has unsaved changes.
function! ropewalk#buffers#follow(outcome) abort
  let changed = map(a:outcome.changed + a:outcome.created, 'resolve(v:val)')
  let removed = map(copy(a:outcome.removed), 'resolve(v:val)')
  let warnings = []
  for buffer in s:file_buffers()
    let path = s:after_moves(buffer.path, a:outcome.moved)
    let is_gone = !filereadable(path) && !empty(filter(copy(removed), {_, each -> s:is_within(each, path)}))
    if !bufexists(buffer.bufnr) || (path ==# buffer.path && !is_gone && index(changed, path) < 0)
      continue
    endif
    if path !=# buffer.path
      call s:rename(buffer, path)
    endif
    if buffer.changed
      call add(warnings, {'message': s:shown(buffer) . ' has unsaved changes, so it was not reloaded.'})
    elseif is_gone
      call s:drop(buffer.bufnr)
    elseif buffer.loaded
      call s:reload(buffer.bufnr)
    endif
  endfor
  return warnings
endfunction

" Makes the daemon's edits in the current buffer. The cursor stays with its text.
function! ropewalk#buffers#edit(edits) abort
  let LastFirst = {a, b -> a.position.line == b.position.line
        \ ? b.position.column - a.position.column : b.position.line - a.position.line}
  for edit in sort(reverse(copy(a:edits)), LastFirst)
    call s:replace(edit.position, edit.end, edit.text)
  endfor
endfunction

function! s:replace(start, end, text) abort
  let [first, last] = [getline(a:start.line), getline(a:end.line)]
  let before = strpart(first, 0, ropewalk#place#byte(first, a:start.column) - 1)
  let after = strpart(last, ropewalk#place#byte(last, a:end.column) - 1)
  let lines = split(before . a:text . after, "\n", 1)
  let [line, column] = [line('.'), col('.')]
  let is_behind = line > a:end.line || (line == a:end.line && column > len(last) - len(after))
  if is_behind
    let column += line == a:end.line ? len(lines[-1]) - len(last) : 0
    let line += len(lines) - (a:end.line - a:start.line + 1)
  endif
  if a:end.line > line('$')
    " The place after the last line break is no line in Vim.
    call append('$', empty(lines[-1]) ? lines[:-2] : lines)
    call deletebufline('%', a:start.line, a:end.line - 1)
  else
    " The last line is changed in place, so that its marks stay.
    call setline(a:end.line, lines[-1])
    call append(a:end.line - 1, lines[:-2])
    if a:start.line < a:end.line
      call deletebufline('%', a:start.line, a:end.line - 1)
    endif
  endif
  call cursor(line, column)
endfunction

function! s:file_buffers() abort
  let buffers = filter(getbufinfo(), {_, each ->
        \ (each.loaded || each.listed) && !empty(each.name) && empty(getbufvar(each.bufnr, '&buftype'))})
  return map(buffers, {_, each -> extend(each, {'path': resolve(each.name)})})
endfunction

function! s:shown(buffer) abort
  return fnamemodify(a:buffer.name, ':~:.')
endfunction

function! s:is_within(folder, path) abort
  return stridx(a:path . '/', a:folder . '/') == 0
endfunction

function! s:after_moves(path, moves) abort
  let path = a:path
  for move in a:moves
    let from = resolve(move.from)
    if s:is_within(from, path)
      let path = resolve(move.to) . strpart(path, len(from))
    endif
  endfor
  return path
endfunction

function! s:rename(buffer, path) abort
  if !a:buffer.loaded
    execute 'bwipeout' a:buffer.bufnr
    return setbufvar(bufadd(a:path), '&buflisted', 1)
  endif
  for other in s:file_buffers()
    if other.path ==# a:path && other.bufnr != a:buffer.bufnr && !other.changed
      call s:drop(other.bufnr)
    endif
  endfor
  call s:expect_change(a:buffer.bufnr)
  call s:execute_in(a:buffer.bufnr, 'silent keepalt file ' . fnameescape(fnamemodify(a:path, ':.')))
endfunction

function! s:reload(number) abort
  let views = map(win_findbuf(a:number), {_, id -> [id, ropewalk#window#view(id)]})
  let encoding = getbufvar(a:number, '&fileencoding')
  call s:expect_change(a:number)
  let undoreload = &undoreload
  set undoreload=-1
  try
    " An encoding that the user chose can't be guessed again.
    call s:execute_in(a:number, 'silent keepalt keepjumps edit!' . (encoding =~# '^\%(utf-8\)\=$' ? '' : ' ++enc=' . encoding))
  finally
    let &undoreload = undoreload
  endtry
  for [id, view] in views
    call ropewalk#window#restore_view(id, view)
  endfor
endfunction

" Keeps Vim from asking about a file that the daemon changed or moved, when its buffer is entered.
function! s:expect_change(number) abort
  let autoread = &g:autoread
  setglobal noautoread
  augroup ropewalk_change
    autocmd FileChangedShell * let v:fcs_choice = ''
  augroup END
  try
    execute 'silent! checktime' a:number
  finally
    autocmd! ropewalk_change
    let &g:autoread = autoread
  endtry
endfunction

" Wipes a buffer out, and keeps its windows.
function! s:drop(number) abort
  let others = filter(getbufinfo({'buflisted': 1}), {_, each ->
        \ each.bufnr != a:number && filereadable(each.name)})
  call sort(others, {a, b -> b.lastused - a.lastused})
  for id in win_findbuf(a:number)
    call win_execute(id, empty(others) ? 'enew' : 'buffer ' . others[0].bufnr)
  endfor
  if bufexists(a:number)
    execute 'bwipeout' a:number
  endif
endfunction

" Writing and reloading need a window. A hidden buffer gets one for the moment, in a tab page of its own.
function! s:execute_in(number, command) abort
  let origin = win_getid()
  let windows = a:number == bufnr('%') ? [origin] : win_findbuf(a:number)
  let shortmess = &shortmess
  try
    if empty(windows)
      set shortmess+=F
      noautocmd tab split
      let borrowed = win_getid()
      execute 'noautocmd keepalt keepjumps hide buffer' a:number
    else
      noautocmd call win_gotoid(windows[0])
    endif
    execute a:command
  finally
    if exists('borrowed') && win_getid() == borrowed
      noautocmd hide
    endif
    noautocmd call win_gotoid(origin)
    let &shortmess = shortmess
  endtry
endfunction
