" The vimrc of the tests: see editor.ts.
set encoding=utf-8 ttimeout ttimeoutlen=20 notimeout shortmess+=I
let [g:loaded_python_provider, g:loaded_python3_provider] = [0, 0]
filetype plugin on
syntax on
let g:ropewalk_command = g:daemon
noremap <F9> <Cmd>call Probe()<CR>
noremap! <F9> <Cmd>call Probe()<CR>
nnoremap ]q <Cmd>cnext<CR>
autocmd VimEnter * echo 'ready'

function! Probe() abort
  try
    let reply = {'value': eval(join(readfile(g:question)))}
  catch
    let reply = {'error': v:exception . ' in ' . v:throwpoint}
  endtry
  call writefile([json_encode(reply)], g:reply . '.new')
  call rename(g:reply . '.new', g:reply)
endfunction

function! State() abort
  let buffers = {}
  for each in getbufinfo({'bufloaded': 1, 'buflisted': 1})
    if !empty(each.name) && empty(getbufvar(each.bufnr, '&buftype'))
      let buffers[each.name] = join(getbufline(each.bufnr, 1, '$'), "\n") . "\n"
    endif
  endfor
  return {
        \ 'file': expand('%:p'),
        \ 'text': join(getline(1, '$'), "\n") . "\n",
        \ 'cursor': [line('.'), strchars(strpart(getline('.'), 0, col('.') - 1)) + 1],
        \ 'windows': winnr('$'),
        \ 'isModified': &modified ? v:true : v:false,
        \ 'isPrompting': !empty(getcmdtype()),
        \ 'buffers': buffers,
        \ 'messages': execute('messages'),
        \ 'pid': get(ropewalk#daemon#process(), 'pid'),
        \ }
endfunction

function! Visit(path, line, column) abort
  execute 'silent hide edit' fnameescape(a:path)
  execute 'cd' fnameescape(expand('%:p:h'))
  call cursor(a:line, byteidxcomp(getline(a:line), a:column - 1) + 1)
endfunction

function! Set(name, value) abort
  let g:[a:name] = a:value
endfunction

function! Reset() abort
  call filter(g:, 'v:key !~# "^ropevim_"')
  let g:ropewalk_command = g:daemon
  set selection&
  silent! tabonly!
  silent! only!
  silent! %bwipeout!
  while !empty(ropewalk#daemon#roots())
    call RopeCloseProject()
  endwhile
  messages clear
  call ropewalk#status('')
endfunction
