" Between Vim's places, whose columns count bytes, and the daemon's, whose columns count code points.

function! ropewalk#place#require_local() abort
  if bufname('%') =~# '^\a[[:alnum:]+.-]*://'
    call ropewalk#fail('ropewalk works on local files only.')
  endif
endfunction

" The current buffer's file, or '' if it has none.
function! ropewalk#place#file() abort
  call ropewalk#place#require_local()
  return &buftype =~# '^\%(nowrite\)\=$' ? expand('%:p') : ''
endfunction

function! ropewalk#place#required_file() abort
  let path = ropewalk#place#file()
  if empty(path)
    call ropewalk#fail('This buffer has no file.')
  endif
  return path
endfunction

function! ropewalk#place#position(line, byte) abort
  let before = strpart(getline(a:line), 0, a:byte - 1)
  if &encoding !=# 'utf-8' && before =~# '[^\x01-\x7f]'
    call ropewalk#fail("Columns can't be counted on this line without `set encoding=utf-8`.")
  endif
  return {'line': a:line, 'column': strchars(before) + 1}
endfunction

function! ropewalk#place#cursor() abort
  return ropewalk#place#position(line('.'), col('.'))
endfunction

" The byte column of the daemon's {column} in the line {text}.
function! ropewalk#place#byte(text, column) abort
  let index = byteidxcomp(a:text, a:column - 1)
  return (index < 0 ? len(a:text) : index) + 1
endfunction

" The position, and the end if there is a selection. {how} is that of ropewalk#run().
" With {wants_range}, the last Visual selection counts while the cursor is on its lines.
function! ropewalk#place#selection(how, wants_range) abort
  let marked = [line("'<"), line("'>")]
  let is_inside = marked[0] <= line('.') && line('.') <= marked[1]
  if a:how.visual || a:how.lines == marked || (a:wants_range && empty(a:how.lines) && is_inside)
    return visualmode() ==# 'V' ? s:whole_lines(marked) : s:characters()
  endif
  return empty(a:how.lines) ? {'position': ropewalk#place#cursor()} : s:whole_lines(a:how.lines)
endfunction

function! s:whole_lines(lines) abort
  let [first, last] = a:lines
  return {
        \ 'position': ropewalk#place#position(first, max([0, match(getline(first), '\S')]) + 1),
        \ 'end': ropewalk#place#position(last, len(getline(last)) + 1),
        \ }
endfunction

function! s:characters() abort
  let [first, last] = [getpos("'<"), getpos("'>")]
  let end = last[2]
  if &selection !=# 'exclusive' || first == last
    let end += len(matchstr(strpart(getline(last[1]), end - 1), '^.'))
  endif
  return {'position': ropewalk#place#position(first[1], first[2]), 'end': ropewalk#place#position(last[1], end)}
endfunction

" The params of an assist request: the unsaved text, and the cursor or the given byte column.
function! ropewalk#place#assist(...) abort
  let path = ropewalk#place#file()
  call ropewalk#project#guess()
  return {
        \ 'path': empty(path) ? getcwd() . '/untitled.py' : path,
        \ 'position': ropewalk#place#position(line('.'), get(a:, 1, col('.'))),
        \ 'text': s:text(),
        \ }
endfunction

function! s:text() abort
  let text = join(getline(1, '$'), "\n") . "\n"
  try
    call json_encode(text)
    return text
  catch /:E474:/
    " Neovim won't send bytes that are not UTF-8. This makes a character of each.
    return list2str(str2list(text))
  endtry
endfunction
