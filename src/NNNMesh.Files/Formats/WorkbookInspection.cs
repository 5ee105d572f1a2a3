using System.IO.Compression;
using System.Xml;
using NNNMesh.Files.Tables;

namespace NNNMesh.Files.Formats;

/// <summary>Holds an xlsx to the limits, in little memory, before the library loads any of it.</summary>
internal sealed class WorkbookInspection
{
    private const int MaxParts = 10_000;

    private readonly char[] chunk = new char[4096];
    private readonly Dictionary<string, string> relationOfSheet = [];
    private readonly Dictionary<string, string> partOfRelation = [];
    private readonly Dictionary<string, Dictionary<string, string>> uncomputedOfPart = [];
    private int uncomputedCount;

    public WorkbookInspection(Stream file)
    {
        using var zip = new ZipArchive(file, ZipArchiveMode.Read, leaveOpen: true);
        if (!zip.Entries.Any(part => part.FullName.EndsWith("workbook.xml", StringComparison.OrdinalIgnoreCase)))
        {
            throw new FileFault("The file is a zip archive, but no xlsx workbook. Save the table as xlsx or CSV.");
        }

        // An entry's stream ends at its declared length, so these sizes cannot lie.
        if (zip.Entries.Count > MaxParts || zip.Entries.Sum(part => (double)part.Length) > FileLimits.MaxUnpackedBytes)
        {
            throw new FileFault($"The workbook unpacks to more than the limit of {FileLimits.MaxUnpackedBytes >> 20} MiB or {MaxParts:N0} parts. Save the table as CSV.");
        }

        foreach (var part in zip.Entries.Where(part => Path.GetExtension(part.FullName).ToLowerInvariant() is ".xml" or ".rels"))
        {
            if (part.Length > FileLimits.MaxSharedPartBytes && !part.FullName.Contains("worksheets", StringComparison.OrdinalIgnoreCase))
            {
                throw new FileFault($"The workbook's texts or styles unpack to more than the limit of {FileLimits.MaxSharedPartBytes >> 20} MiB. Save the table as CSV.");
            }

            using var xml = XmlReader.Create(part.Open(), new XmlReaderSettings { CloseInput = true, DtdProcessing = DtdProcessing.Prohibit, CheckCharacters = false });
            Inspect(xml, KeyOf(part.FullName));
        }
    }

    /// <summary>Cells, such as C5, with an error or a formula that no spreadsheet has computed. The library shows them as empty.</summary>
    public Dictionary<string, string> UncomputedCells(string sheetName) =>
        relationOfSheet.TryGetValue(sheetName, out var relation) && partOfRelation.TryGetValue(relation, out var part) ? uncomputedOfPart.GetValueOrDefault(part, []) : [];

    /// <summary>A relation names a part from the archive's root or from the workbook's folder.</summary>
    private static string KeyOf(string path)
    {
        var key = path.Replace('\\', '/').TrimStart('/').ToLowerInvariant();
        return key.StartsWith("xl/", StringComparison.Ordinal) ? key["xl/".Length..] : key;
    }

    private static string RelationOf(XmlReader sheet)
    {
        // The attribute's namespace differs between the strict format and the usual one.
        while (sheet.MoveToNextAttribute())
        {
            if (sheet.LocalName == "id")
            {
                return sheet.Value;
            }
        }

        return "";
    }

    private void Inspect(XmlReader xml, string part)
    {
        var uncomputed = uncomputedOfPart[part] = [];
        var (line, cellCount, textLength) = (0, 0, 0);
        string? cell = null;
        bool isFormula = false, hasValue = false, isError = false;
        while (xml.Read())
        {
            switch (xml.NodeType, xml.LocalName)
            {
                case (XmlNodeType.Element, _) when xml.Depth > FileLimits.MaxNesting:
                    throw new FileFault(line, -1, $"The workbook is nested deeper than the limit of {FileLimits.MaxNesting} levels.");
                case (XmlNodeType.Element, "sheet") when part == "workbook.xml" && relationOfSheet.Count <= FileLimits.MaxTables:
                    relationOfSheet[xml.GetAttribute("name") ?? ""] = RelationOf(xml);
                    break;
                case (XmlNodeType.Element, "Relationship") when part == "_rels/workbook.xml.rels" && partOfRelation.Count < MaxParts:
                    partOfRelation[xml.GetAttribute("Id") ?? ""] = KeyOf(xml.GetAttribute("Target") ?? "");
                    break;
                case (XmlNodeType.Element, "row"):
                    (line, cellCount) = (int.TryParse(xml.GetAttribute("r"), out var stated) ? stated : line + 1, 0);
                    _ = line <= FileLimits.MaxSheetRows ? line : throw new FileFault(line, -1, $"The sheet has more than the limit of {FileLimits.MaxSheetRows:N0} rows.");
                    break;
                case (XmlNodeType.Element, "c" or "si"):
                    // A formula that yields text may rightly yield none.
                    (cell, isFormula, hasValue, textLength) = (xml.GetAttribute("r"), false, xml.GetAttribute("t") == "str", 0);
                    isError = xml.GetAttribute("t") == "e";
                    _ = line == 0 || ++cellCount <= FileLimits.MaxColumns ? line : throw new FileFault(line, -1, $"The row has more than the limit of {FileLimits.MaxColumns:N0} columns.");
                    break;
                case (XmlNodeType.Element, "f"):
                    isFormula = true;
                    break;
                case (XmlNodeType.Text or XmlNodeType.CDATA or XmlNodeType.Whitespace or XmlNodeType.SignificantWhitespace, _):
                    textLength = Measure(xml, line);
                    break;
                case (XmlNodeType.EndElement, "v" or "t"):
                    hasValue |= textLength > 0;
                    break;
                case (XmlNodeType.EndElement, "f"):
                    textLength = 0;
                    break;
                case (XmlNodeType.EndElement, "c") when (isError || (isFormula && !hasValue)) && cell is not null:
                    uncomputed[cell] = ++uncomputedCount <= FileLimits.MaxUncomputedCells
                        ? (isError && chunk.AsSpan(0, Math.Min(textLength, chunk.Length)) is "#N/A"
                            ? "#N/A"
                            : "an error, or a formula that was never computed")
                        : throw new FileFault($"The workbook has more than the limit of {FileLimits.MaxUncomputedCells:N0} cells with an error or an uncomputed formula. Save the table as CSV.");
                    break;
            }
        }
    }

    private int Measure(XmlReader xml, int line)
    {
        var length = 0;
        for (int count; (count = xml.ReadValueChunk(chunk, 0, chunk.Length)) > 0;)
        {
            if ((length += count) > FileLimits.MaxRowLength)
            {
                throw new FileFault(line, -1, $"A cell is longer than the limit of {FileLimits.MaxCellLength:N0} characters.");
            }
        }

        return length;
    }
}
