function pac_build_mex()
    % PAC_BUILD_MEX Builds the MEX file that PacCodec needs, in the folder of this file.
    %
    %   Run it once, in MATLAB or Octave, on Linux, macOS or Windows. It needs a C compiler that
    %   `mex -setup` accepts, and the installed or unpacked C library around this folder.

    here = fileparts(mfilename('fullpath'));
    if ~exist(fullfile(here, '..', '..', '..', 'include', 'pac_codes.h'), 'file')
        error('pac:build', ['The C library is not around %s. Run this function in the folder ', ...
                            'share/pac-codes/matlab of the archive, or of `make install`.'], here);
    end
    % Relative paths stay free of spaces, which mex does not always quote.
    before = cd(here);
    restore = onCleanup(@() cd(before));
    if ispc
        % Windows looks for the DLL beside the MEX file.
        copyfile('../../../bin/pac_codes.dll', '.');
        libraries = {'-L../../../lib', '-lpac_codes'};
    elseif ismac
        libraries = {'../../../lib/libpac_codes.a'};
    else
        libraries = {'../../../lib/libpac_codes.a', '-lpthread', '-ldl', '-lm'};
        % MATLAB exports only mexFunction by itself.
        if exist('OCTAVE_VERSION', 'builtin')
            libraries{end + 1} = '-Wl,--exclude-libs,ALL';
        end
    end
    mex('-I../../../include', 'pac_mex.c', libraries{:});
    rehash();
    % Octave's mex only warns if the compiler fails.
    PacCodec({'code = { n = 2, k = 1 }', '[[curve]]', 'decoder = "sc"'});
end
