;;; ropewalk-doc.el --- Documentation and calltips from ropewalk  -*- lexical-binding: t -*-

;;; Commentary:

;; On demand, and through eldoc.

;;; Code:

(require 'ropewalk-results)

(autoload 'rst-mode "rst")

(defun ropewalk-get-doc (&optional show)
  "Return the documentation of the name at point.  With SHOW, show it too."
  (interactive "p")
  (ropewalk--answer (plist-get (ropewalk--request :assist/doc (ropewalk--assist-place)) :text) show))

(defun ropewalk-get-calltip (&optional show)
  "Return the signature of the name or call at point.  With SHOW, show it too."
  (interactive "p")
  (ropewalk--answer (plist-get (ropewalk--request :assist/calltip (ropewalk--assist-place)) :text) show))

(defun ropewalk-show-doc ()
  "Show the documentation of the name at point."
  (interactive)
  (ropewalk--show-page "*ropewalk-doc*" (or (ropewalk-get-doc) (user-error "No documentation was found")) #'rst-mode))

(defun ropewalk-show-calltip ()
  "Show the signature of the name or the call at point."
  (interactive)
  (message "%s" (or (ropewalk--calltip (ropewalk--request :assist/calltip (ropewalk--assist-place)))
                    (user-error "No calltip was found"))))

(defun ropewalk--calltip (result)
  "Return the text of the calltip RESULT, with the parameter at point marked."
  (when-let* ((text (copy-sequence (plist-get result :text))))
    (let ((end (or (string-search "(" text) 0)))
      (cl-loop for parameter across (or (plist-get result :parameters) [])
               for index from 0
               for start = (string-search parameter text end)
               while start
               do (setq end (+ start (length parameter)))
               when (eql index (plist-get result :activeParameter))
               do (put-text-property start end 'face 'eldoc-highlight-function-argument text)))
    text))

(defun ropewalk-eldoc-function (callback &rest _)
  "Give CALLBACK the calltip at point, for `eldoc-documentation-functions'.
This never starts the daemon, and never waits for it."
  (when (and (ropewalk--running-p) (not (file-remote-p default-directory)))
    (let ((buffer (current-buffer))
          (point (point)))
      (ropewalk--post :assist/calltip (ropewalk--unsaved-place)
                      (lambda (result)
                        (when (and (eq buffer (window-buffer)) (= point (window-point)))
                          (with-current-buffer buffer
                            (funcall callback (ropewalk--calltip result)))))))
    t))

(provide 'ropewalk-doc)
;;; ropewalk-doc.el ends here
