" The plugin's own windows: panels that last as long as a prompt, pages that stay, and tips.

highlight default link ropewalkName Identifier
highlight default link ropewalkValue Constant
highlight default link ropewalkHint Comment
highlight default link ropewalkProblem ErrorMsg

function! ropewalk#window#view(id) abort
  call win_execute(a:id, 'let s:view = winsaveview()')
  return s:view
endfunction

function! ropewalk#window#restore_view(id, view) abort
  let s:view = a:view
  call win_execute(a:id, 'call winrestview(s:view)')
endfunction

" Opens a panel at the bottom. The cursor stays where it is, and closing the panel puts the layout back.
function! ropewalk#window#open_panel(title, filetype) abort
  let panel = {'origin': win_getid(), 'sizes': winrestcmd()}
  let panel.views = map(range(1, winnr('$')), {_, each -> [win_getid(each), ropewalk#window#view(win_getid(each))]})
  let equalalways = &equalalways
  set noequalalways
  try
    noautocmd keepalt botright 1new
    let panel.id = win_getid()
    call s:make_scratch(a:filetype)
    let w:ropewalk_title = a:title
    setlocal statusline=\ %{w:ropewalk_title} nowrap
  finally
    noautocmd call win_gotoid(panel.origin)
    noautocmd let &equalalways = equalalways
  endtry
  return panel
endfunction

" Shows {lines}, and takes as many rows as they need, up to {most}.
function! ropewalk#window#fill(id, lines, most) abort
  let buffer = winbufnr(a:id)
  call setbufvar(buffer, '&modifiable', 1)
  silent call deletebufline(buffer, 1, '$')
  call setbufline(buffer, 1, a:lines)
  call setbufvar(buffer, '&modifiable', 0)
  let rows = len(a:lines)
  if getwinvar(a:id, '&wrap')
    for line in a:lines[: a:most]
      let rows += strdisplaywidth(line) / winwidth(a:id)
    endfor
  endif
  execute win_id2win(a:id) . 'resize' max([1, min([rows, a:most])])
  call win_execute(a:id, 'call winrestview({"lnum": 1, "topline": 1})')
endfunction

function! ropewalk#window#close_panel(panel) abort
  if win_id2win(a:panel.id) == 0
    return
  endif
  execute 'noautocmd' win_id2win(a:panel.id) . 'close'
  execute a:panel.sizes
  for [id, view] in a:panel.views
    call ropewalk#window#restore_view(id, view)
  endfor
endfunction

" Shows a page in the preview window, which CTRL-W z closes, as does q inside it.
function! ropewalk#window#show(name, lines, filetype) abort
  pclose
  let origin = win_getid()
  keepalt botright new
  call s:make_scratch(a:filetype)
  execute 'silent! keepalt file [ropewalk-' . a:name . ']'
  setlocal previewwindow wrap linebreak
  nnoremap <buffer> <silent> q <Cmd>close<CR>
  call ropewalk#window#fill(win_getid(), a:lines, &lines / 2)
  call win_gotoid(origin)
endfunction

" Shows one line by the cursor, until the cursor moves.
function! ropewalk#window#tip(text) abort
  let width = min([strdisplaywidth(a:text), &columns - 4])
  if has('popupwin')
    return popup_atcursor(a:text, {'moved': 'any', 'maxwidth': width, 'padding': [0, 1, 0, 1]})
  elseif !has('nvim')
    return ropewalk#say(a:text)
  endif
  call s:close_tip()
  let buffer = nvim_create_buf(v:false, v:true)
  call setbufline(buffer, 1, a:text)
  call setbufvar(buffer, '&bufhidden', 'wipe')
  let height = (strdisplaywidth(a:text) + width - 1) / width
  let is_above = winline() > height
  let s:tip = nvim_open_win(buffer, v:false, {
        \ 'relative': 'cursor', 'anchor': is_above ? 'SW' : 'NW', 'row': is_above ? 0 : 1, 'col': 0,
        \ 'width': width, 'height': height, 'style': 'minimal', 'focusable': v:false, 'noautocmd': v:true,
        \ })
  call setwinvar(s:tip, '&wrap', 1)
  augroup ropewalk_tip
    autocmd!
    autocmd CursorMoved,CursorMovedI,InsertLeave,BufLeave,CmdlineEnter * ++once call s:close_tip()
  augroup END
endfunction

function! s:close_tip() abort
  if exists('s:tip') && nvim_win_is_valid(s:tip)
    call nvim_win_close(s:tip, v:true)
  endif
endfunction

function! s:make_scratch(filetype) abort
  setlocal buftype=nofile bufhidden=wipe nobuflisted noswapfile nomodeline undolevels=-1 winfixheight
  setlocal nonumber norelativenumber nolist nospell nofoldenable nodiff noscrollbind nocursorbind
  setlocal signcolumn=no foldcolumn=0 colorcolumn=
  if !empty(a:filetype)
    let &l:filetype = a:filetype
  endif
endfunction
